// .NET's BinaryFormatter, whose format [MS-NRBF] specifies.
import { Bytes } from '../../bytes/bytes';
import type { Task } from '../../bytes/task';
import type { OnHit } from '../../data/hit';
import { NO_ID } from '../../data/value';
import type { NodeObject } from '../../decode/node';
import type { Runtime } from '../../dotnet/heap/runtimes';
import { resourcesOf } from '../../dotnet/resources/resources';
import type { SizeProvider } from '../../size/provider';
import { Confidence, type DataContext, type DecodedData, type Decoding, type Format } from '../format';
import { classesSource } from './classes/write-classes';
import { graphOf } from './data/graph-of';
import { indexNestedStreams } from './data/nested-streams';
import { NrbfData } from './data/nrbf-data';
import { HeapNotes } from './heap/heap-notes';
import { likelyRuntime } from './heap/likely-runtime';
import { checkKnownTypes } from './known/check-known';
import { RecordSearch } from './record-search';
import { findStream, hasUsualHeader, startsStream } from './records/find-stream';
import { NrbfFile } from './records/nrbf-file';
import { remainsOfStream } from './records/remains';
import { Measurements } from './size/measured-streams';
import { NrbfSizeProvider } from './size/provider';
import { NrbfRetainedSizes } from './size/retained-sizes';

export const nrbf: Format = {
  id: 'nrbf',
  title: 'NRBF',
  readsParts: true,
  choice: { description: '.NET BinaryFormatter' },
  recognizes: (bytes) => hasUsualHeader(bytes, 0) || startsStream(bytes, 0),
  occursIn,
  isDamagedIn: (value) => remainsOfStream(value) !== undefined,
  *probe({ bytes, fileType }, toBeat) {
    if (fileType && !fileType.mayHold?.includes('data')) return undefined;
    if (yield* occursIn(bytes)) return { confidence: Confidence.Strong };
    const hint = toBeat < Confidence.Fair ? remainsOfStream(bytes) : undefined;
    // The names in a damaged stream are length-prefixed strings too, so this must outrank that verdict.
    return hint && { confidence: hint.guess.strength === 'weak' ? Confidence.Hint : Confidence.Fair, hint };
  },
  open: (input) => new NrbfDecoding(input),
};

function* occursIn(bytes: Bytes): Task<boolean> {
  return (yield* findStream(bytes, 0, bytes.length)) >= 0;
}

class NrbfDecoding extends NrbfFile implements Decoding {
  readonly format = nrbf.id;
  readonly title = nrbf.title;
  readonly hasRoles = true;
  private readonly measurements = new Measurements(this);
  private readonly heapNotes = new HeapNotes(this.records);

  *data({ layer, layers }: DataContext): Task<DecodedData> {
    const { records } = this;
    const namedStreams = this.hasNames || this.entries ? records.streams.length : 0;
    const names = Array.from({ length: namedStreams }, (_, stream) => this.givenName(stream) ?? '');
    const resources = yield* resourcesOf(layers, names);
    const nested = yield* indexNestedStreams(records, this.problems);
    const input = { decoding: this, layer, resources, nested };
    const plain = new NrbfData(input, 'plain');
    return {
      plain,
      stored: () => new NrbfData(input, 'stored'),
      check: (maxBytes) => checkKnownTypes(plain.levels, maxBytes),
      retained: new NrbfRetainedSizes(plain, this.measurements),
      objectOf({ id, reference }, isTop) {
        if (id === NO_ID || id >= records.count) return undefined;
        return { record: id, inline: records.shape(id).kind === 'class' && !reference && !isTop };
      },
      classes: () =>
        classesSource(
          plain,
          plain.levels.flatMap(({ graph }) => graph.index.shapes.all),
        ),
    };
  }

  size(layer: number): SizeProvider {
    return new NrbfSizeProvider(this, this.measurements, layer);
  }

  likelyRuntime(): Runtime | undefined {
    return likelyRuntime(this.records)?.runtime;
  }

  heapNote(object: NodeObject, runtime: Runtime, isIndexed: boolean): string | undefined {
    return this.heapNotes.on(object, runtime, isIndexed);
  }

  referrers(record: number, layer: number, onHit: OnHit): Task<void> {
    return new RecordSearch(graphOf(this.records), this, layer).referrers(record, onHit);
  }
}

import { count } from '../../bytes/format';
import { SharedTask, type Task } from '../../bytes/task';
import { isContainer } from '../../data/children';
import type { OnHit } from '../../data/hit';
import type { Data } from '../../data/value';
import type { Runtime } from '../../dotnet/heap/runtimes';
import { findingsOfParts, type SizeProvider } from '../provider';
import type { HeapReport, Measure, SizeFindings, SizePart, Subject, Tile, TypeRow, Zoom } from '../report';
import { Treemap } from '../treemap/treemap';
import { DataCensus, type OnValue } from './data-census';
import { hitOf, type Located, ValueSizeTree } from './value-size-tree';
import { MAX_MEMBERS, ValueWalk } from './value-walk';

/** What a format adds to the report that its data gives. */
export interface DataSizeOptions extends Pick<SizeProvider, 'payloadName' | 'objectsIn'> {
  /** Its bytes in its own terms, in place of values, names and framing. */
  parts?(): Task<SizePart[]>;
  /** What it calls the bytes around its values. */
  framing?: Pick<SizePart, 'name' | 'meaning'>;
  /** How it explains the bytes that are not decoded. */
  rest?: string;
  heap?: {
    add: OnValue;
    /** Also fills in the heap's columns of `types`. */
    report(runtime: Runtime, types: TypeRow[]): HeapReport;
  };
}

const FRAMING = { name: 'Framing', meaning: 'Types, lengths, counts and nulls' };

/** The size report of any data in which a value's bytes include those of its children. */
export class DataSize implements SizeProvider {
  readonly payloadName?: string;
  readonly objectsIn?: SizeProvider['objectsIn'];
  private readonly census: DataCensus;
  private readonly measuring: SharedTask<SizePart[]>;
  private readonly treemap: Treemap<Located>;

  constructor(
    private readonly data: Data,
    private readonly options: DataSizeOptions = {},
  ) {
    this.payloadName = options.payloadName;
    this.objectsIn = options.objectsIn;
    this.census = new DataCensus(data, options.heap?.add);
    this.measuring = new SharedTask(this.measure());
    this.treemap = new Treemap(new ValueSizeTree(data));
  }

  *findings(runtime: Runtime): Task<SizeFindings> {
    const { census } = this;
    const parts = yield* this.measuring.result();
    const types = census.typeRows();
    const unlisted = `Only the first ${count(MAX_MEMBERS)} members are listed, and none that lies very deep.`;
    return {
      ...findingsOfParts(parts),
      types,
      members: census.memberRows(),
      findings: census.hasUnnamedMembers ? [unlisted] : [],
      heap: this.options.heap?.report(runtime, types),
      measures: ['file'],
    };
  }

  tile(_measure: Measure, zoom?: Zoom): Task<Tile | undefined> {
    return this.treemap.tile(zoom);
  }

  *listInstances(subject: Subject, onHit: OnHit): Task<void> {
    if ('tile' in subject) yield* this.treemap.list(subject.tile, onHit);
    if (!('type' in subject)) return;
    yield* new ValueWalk(this.data).run('Searching', (located, member) => {
      const { value } = located;
      const isWanted =
        subject.member === undefined ? value.type.name === subject.type : member?.name === subject.member;
      if (isWanted && value.kind !== 'missing') onHit(hitOf(located));
      return !(isContainer(value) && value.isFlat);
    });
  }

  private *measure(): Task<SizePart[]> {
    const { census, data, options } = this;
    yield* census.take();
    if (options.parts) return yield* options.parts();
    let rest = 0;
    for (const { length } of data.leftovers()) rest += length;
    const { payloadBytes, nameBytes } = census;
    return [
      { name: 'Values', role: 'payload', bytes: payloadBytes, meaning: 'Numbers, and the text of strings' },
      { name: 'Names', role: 'typeMetadata', bytes: nameBytes, meaning: 'The names of members, in each object again' },
      { ...(options.framing ?? FRAMING), role: 'framing', bytes: data.inputBytes - rest - payloadBytes - nameBytes },
      { name: 'Not decoded', role: 'other', bytes: rest, meaning: options.rest ?? 'Bytes after damage' },
    ];
  }
}

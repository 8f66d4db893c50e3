import { Bytes } from '../../../bytes/bytes';
import { lastAtMost } from '../../../bytes/columns';
import { count, plural } from '../../../bytes/format';
import { sliceSource } from '../../../bytes/source';
import { endOf, type Span } from '../../../bytes/span';
import { BYTES_PER_STEP, progress, type Task } from '../../../bytes/task';
import { describe } from '../../../decode/fields';
import { type Children, concat, gap, group, type Node, sliceOf } from '../../../decode/node';
import { type Problem, Problems } from '../../../decode/problems';
import { Segments } from '../../../decode/segments';
import type { Part } from '../../../decode/wrappers/wrapper';
import { DOTNET_SYMPTOM, MIN_ZERO_TAIL, zeroFillMessage, zerosAround } from '../../../decode/zero-fill';
import type { ResourceEntry } from '../../../dotnet/resources/resource-table';
import { shortTypeName } from '../../../dotnet/type-names';
import { HEADER_LENGTH } from '../../../size/serializers/binary-formatter/record-heads';
import type { Input } from '../../format';
import { type Container, containerOf } from './containers';
import { findStream, hasHeader, hasUsualHeader, overrunStream } from './find-stream';
import { recordFields } from './record-fields';
import { RecordIndex } from './record-index';
import { checkReferences } from './references';
import { remainsOfStream, spoiltByAscii, spoiltByLineEndings } from './remains';
import type { ShapeKind } from './shapes';
import { StreamIndexer } from './stream-indexer';
import { RecordTree } from './tree';

/** Tags of the segments that are not streams. A stream's tag is its record number. */
const enum Between {
  Other = -1,
  Zeros = -2,
  BrokenRecord = -3,
  BrokenValue = -4,
  ZeroFilled = -5,
}

/** A disk loses whole sectors. */
const MIN_ZERO_HOLE = 512;
const ID_LENGTH = 4;

interface NrbfFacts {
  streams: number;
  rootType: string | null;
  instances: Record<string, number>;
  strings: number;
  arrays: number;
}

/** The streams of a file and the bytes between them, as an index and as nodes. */
export class NrbfFile {
  readonly problems = new Problems();
  readonly records: RecordIndex;
  readonly tree: RecordTree;
  /** For a container that names what it holds. */
  readonly entries?: readonly ResourceEntry[];
  private readonly bytes: Bytes;
  private readonly parts: readonly Part[];
  private readonly segments = new Segments();
  private readonly known?: Container;
  private pauseAt = 0;
  private damageAt = 0;

  constructor({ bytes, parts }: Input) {
    this.bytes = bytes;
    this.parts = parts ?? [{ name: '', offset: 0, length: bytes.length }];
    this.records = new RecordIndex(bytes);
    this.tree = new RecordTree(this.records);
    this.known = containerOf(bytes);
    this.entries = this.known?.table?.(bytes).entries;
  }

  get frontier(): number {
    return this.segments.end;
  }

  get container(): string | undefined {
    return this.known?.name ?? (this.records.count > 0 && this.records.offset(0) > 0 ? 'embedded' : undefined);
  }

  *index(): Task<void> {
    const indexer = new StreamIndexer(this.records, this.problems);
    for (const part of this.parts) yield* this.indexPart(indexer, part);
    if (this.records.count > 0) return;
    const cut = this.bytes.length < HEADER_LENGTH && this.bytes.length > 0;
    this.problems.error(
      0,
      cut ? 'Cut short: a stream header needs 17 bytes.' : 'No NRBF stream starts anywhere in this data.',
    );
  }

  private *indexPart(indexer: StreamIndexer, part: Part): Task<void> {
    const { bytes, segments } = this;
    const end = endOf(part);
    let broken: Between | undefined;
    while (segments.end < end) {
      const from = segments.end;
      const expected = from === part.offset ? hasHeader(bytes, from) : !broken && hasUsualHeader(bytes, from);
      let start = expected ? from : yield* findStream(bytes, from, end);
      if (start < 0 || start + HEADER_LENGTH > end) start = end;
      if (start > from) segments.add(broken ?? this.noteOtherBytes(from, start, end, part), start);
      if (start === end) break;

      segments.add(this.records.count, start + HEADER_LENGTH);
      this.note(spoiltByAscii(bytes, start));
      const mark = this.problems.mark();
      broken = yield* this.indexStream(indexer, start, end);
      const next = broken ? overrunStream(this.records, start, indexer.at) : -1;
      const zeros = broken && next < 0 ? yield* this.zeroFill(indexer, start, end) : undefined;
      if (zeros) {
        // Zeros read as numbers, so the stream is read again as one that ends before them.
        this.records.dropLastStream();
        yield* this.indexStream(indexer, start, zeros.offset);
        this.problems.dropSince(mark);
        this.problems.error(zeros.offset, `${zeroFillMessage(zeros, end)} ${DOTNET_SYMPTOM}`);
        if (segments.end < zeros.offset) segments.add(Between.BrokenValue, zeros.offset);
        segments.add(Between.ZeroFilled, endOf(zeros));
        broken = Between.BrokenValue;
      } else if (next >= 0) {
        // The stream was cut, and read on into the one after it.
        this.records.dropLastStream();
        this.problems.dropSince(mark);
        const rest = yield* this.indexStream(indexer, start, next);
        if (segments.end < next) segments.add(rest ?? Between.Other, next);
        broken = undefined;
      }
    }
  }

  /** The zeros that a stream has broken off in, if they are too many to be its own values. */
  private *zeroFill({ at, stoppedAtRecord }: StreamIndexer, start: number, end: number): Task<Span | undefined> {
    if (!stoppedAtRecord) return undefined;
    const body = { offset: start + HEADER_LENGTH, length: end - start - HEADER_LENGTH };
    // The zeros may start inside the id or the length that reading stopped at.
    const stop = Math.max(at, this.damageAt);
    const probe = stop < end && this.bytes.u8(stop) === 0 ? stop : Math.min(end - 1, stop + ID_LENGTH);
    const zeros = stop < end ? yield* zerosAround(this.bytes, probe, body) : { offset: end, length: 0 };
    // No record starts with a zero, so there even a few count.
    const enoughAtEnd = zeros.offset <= at ? 2 : MIN_ZERO_TAIL;
    return zeros.length >= (endOf(zeros) === end ? enoughAtEnd : MIN_ZERO_HOLE) ? zeros : undefined;
  }

  /** Returns what follows the stream, where damage stopped it. */
  private *indexStream(indexer: StreamIndexer, start: number, end: number): Task<Between | undefined> {
    for (indexer.begin(start, end); !indexer.done;) {
      const damage = indexer.advance(BYTES_PER_STEP);
      this.segments.end = indexer.at;
      if (indexer.at >= this.pauseAt) {
        this.pauseAt = indexer.at + BYTES_PER_STEP;
        yield progress('Indexing', indexer.at, this.bytes.length);
      }
      if (!damage) continue;
      this.damageAt = damage.offset;
      this.problems.error(damage.offset, damage.message);
      this.note(spoiltByLineEndings(this.bytes, start, end));
      return indexer.stoppedAtRecord ? Between.BrokenRecord : Between.BrokenValue;
    }
    yield* checkReferences(this.records, indexer.holdings.unannounced, this.problems);
    return undefined;
  }

  private note(problem?: Problem): void {
    if (problem) this.problems.add(problem);
  }

  private noteOtherBytes(from: number, to: number, end: number, part: Part): Between {
    if (this.known) return Between.Other;
    const isWholePart = from === part.offset && to === end && this.parts.length > 1;
    const spoilt = isWholePart
      ? remainsOfStream(new Bytes(sliceSource(this.bytes.source, from, to - from)))?.problem
      : undefined;
    if (spoilt) {
      this.problems.error(from, `${part.name || 'One value'}: ${spoilt.message}`);
      return Between.Other;
    }
    const size = plural(to - from, 'byte');
    const zeros = this.bytes.isZero(from, to);
    let message =
      from === part.offset
        ? `The first stream${part.name && ` of ${part.name}`} starts after ${size} of ${zeros ? 'zeros' : 'other data'}.`
        : `Between streams: ${size} of ${zeros ? 'zeros' : 'other data'}.`;
    if (to === end) {
      const stale =
        this.bytes.u8(to - 1) === 0x0b
          ? ' They end as a stream does: a shorter save may have overwritten a longer one.'
          : '';
      message = zeros
        ? `After the stream: ${size} of zeros, as MemoryStream.GetBuffer() leaves, or a write that did not finish.`
        : `After the stream: ${size} of other data.${stale}`;
    }
    if (this.records.count > 0 || to < end) this.problems.warn(from, message);
    return zeros ? Between.Zeros : Between.Other;
  }

  root(): Children {
    const { segments, records } = this;
    const all = segments.children((segment) => this.segmentNode(segment));
    if (records.streams.length !== 1) return all;
    const only = segments.indexAt(records.offset(0));
    return concat(sliceOf(all, 0, only), this.tree.streamRecords(0), sliceOf(all, only + 1, all.count));
  }

  /** The segments that are not streams. */
  *otherBytes(): Generator<Node> {
    for (let i = 0; i < this.segments.count; i++) if (this.segments.tag(i) < 0) yield this.segmentNode(i);
  }

  get hasNames(): boolean {
    return this.parts.some(({ name }) => name !== '');
  }

  /** The name under which a wrapper or a container stored the stream. */
  givenName(stream: number): string | undefined {
    const named = this.entries ?? this.parts;
    const offset = this.records.offset(this.records.streams.get(stream));
    return named[lastAtMost(named.length, (i) => named[i].offset, offset)]?.name || undefined;
  }

  streamName(stream: number): string {
    return this.givenName(stream) ?? this.tree.title(this.records.streams.get(stream));
  }

  private segmentNode(segment: number): Node {
    const { segments, records, bytes, known } = this;
    const [tag, offset, end] = [segments.tag(segment), segments.startOf(segment), segments.endOf(segment)];
    const stopped = 'Reading stopped here: the list of problems says why';
    switch (tag) {
      case Between.Zeros:
        return gap('Zeros', offset, end, 'Padding that belongs to no stream');
      case Between.ZeroFilled:
        return gap('Zero-filled', offset, end, 'The bytes that stood here are lost');
      case Between.BrokenValue:
        return gap('Not decoded', offset, end, stopped);
      case Between.BrokenRecord: {
        const nodes = bytes.u8(offset) === 0 ? [] : describe(bytes, offset, end, recordFields);
        return nodes.length > 1
          ? group('Damaged record', nodes, { role: 'other', meaning: stopped })
          : gap('Not decoded', offset, end, stopped);
      }
      case Between.Other:
        if (known && offset === 0) return group(known.title, describe(bytes, 0, end, known.header));
        return gap(known?.otherBytes ?? 'Other data', offset, end, 'These bytes belong to no stream');
    }
    const stream = records.streamOf(tag);
    const root = records.root(stream);
    const shown = root < 0 ? undefined : this.tree.title(root);
    return {
      name: this.streamName(stream),
      offset,
      length: end - offset,
      role: 'framing',
      shown,
      opens: true,
      children: () => this.tree.streamRecords(tag),
    };
  }

  facts(): NrbfFacts {
    const { records } = this;
    const instances = new Map<string, number>();
    for (const shape of records.shapes.all) {
      if (shape.kind === 'class' && shape.instances > 0)
        instances.set(shape.name, (instances.get(shape.name) ?? 0) + shape.instances);
    }
    const root = records.count > 0 ? records.find(0, records.rootId(0)) : -1;
    return {
      streams: records.streams.length,
      rootType: root < 0 ? null : records.shape(root).name,
      instances: Object.fromEntries(instances),
      strings: this.countOf('string'),
      arrays: this.countOf('array'),
    };
  }

  summary(): [string, string][] {
    const { streams, rootType, instances, strings, arrays } = this.facts();
    return [
      ['Streams', count(streams)],
      ['Root', rootType === null ? 'none' : shortTypeName(rootType)],
      ['Objects', `${count(this.countOf('class'))} of ${plural(Object.keys(instances).length, 'class', 'classes')}`],
      ['Strings', count(strings)],
      ['Arrays', count(arrays)],
    ];
  }

  private countOf(kind: ShapeKind): number {
    return this.records.shapes.all.reduce((sum, shape) => sum + (shape.kind === kind ? shape.instances : 0), 0);
  }
}

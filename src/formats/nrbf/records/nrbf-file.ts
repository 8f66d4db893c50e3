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
import { RecordType } from './record-types';
import { checkReferences } from './references';
import { damagedByAscii, damagedByLineEndings, remainsOfStream } from './remains';
import type { ShapeKind } from './shapes';
import { StreamIndexer } from './stream-indexer';
import { RecordTree } from './tree';

/** Tags of the segments that are not streams. A stream's tag is its record number. */
const enum GapTag {
  Other = -1,
  Zeros = -2,
  BrokenRecord = -3,
  BrokenValue = -4,
  ZeroFilled = -5,
}

/** A disk loses whole sectors. */
const MIN_ZERO_HOLE = 512;
/** No record starts with a zero, so where one should start, this few zeros up to the end are enough. */
const MIN_ZEROS_FOR_RECORD = 2;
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
  private readonly containerType?: Container;
  private pauseAt = 0;
  private damageAt = 0;

  constructor({ bytes, parts }: Input) {
    this.bytes = bytes;
    this.parts = parts ?? [{ name: '', offset: 0, length: bytes.length }];
    this.records = new RecordIndex(bytes);
    this.tree = new RecordTree(this.records);
    this.containerType = containerOf(bytes);
    this.entries = this.containerType?.table?.(bytes).entries;
  }

  get frontier(): number {
    return this.segments.end;
  }

  get container(): string | undefined {
    return this.containerType?.name ?? (this.records.count > 0 && this.records.offset(0) > 0 ? 'embedded' : undefined);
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
    // How to tag the bytes after the last stream, if damage stopped it.
    let broken: GapTag | undefined;
    while (segments.end < end) {
      const from = segments.end;
      const startsHere = from === part.offset ? hasHeader(bytes, from) : !broken && hasUsualHeader(bytes, from);
      let start = startsHere ? from : yield* findStream(bytes, from, end);
      if (start < 0 || start + HEADER_LENGTH > end) start = end;
      if (start > from) segments.add(broken ?? this.noteOtherBytes(from, start, end, part), start);
      if (start === end) break;

      segments.add(this.records.count, start + HEADER_LENGTH);
      this.note(damagedByAscii(bytes, start));
      const checkpoint = this.problems.mark();
      broken = yield* this.indexStream(indexer, start, end);
      const next = broken ? overrunStream(this.records, start, indexer.at) : -1;
      const zeros = broken && next < 0 ? yield* this.zeroFill(indexer, start, end) : undefined;
      if (zeros) {
        // Zeros read as numbers, so the stream is read again as one that ends before them.
        this.records.dropLastStream();
        yield* this.indexStream(indexer, start, zeros.offset);
        this.problems.dropSince(checkpoint);
        this.problems.error(zeros.offset, `${zeroFillMessage(zeros, end)} ${DOTNET_SYMPTOM}`);
        if (segments.end < zeros.offset) segments.add(GapTag.BrokenValue, zeros.offset);
        segments.add(GapTag.ZeroFilled, endOf(zeros));
        broken = GapTag.BrokenValue;
      } else if (next >= 0) {
        // The stream was cut, and read on into the one after it.
        this.records.dropLastStream();
        this.problems.dropSince(checkpoint);
        const rest = yield* this.indexStream(indexer, start, next);
        if (segments.end < next) segments.add(rest ?? GapTag.Other, next);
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
    const enoughAtEnd = zeros.offset <= at ? MIN_ZEROS_FOR_RECORD : MIN_ZERO_TAIL;
    return zeros.length >= (endOf(zeros) === end ? enoughAtEnd : MIN_ZERO_HOLE) ? zeros : undefined;
  }

  /** If damage stops the stream, returns the tag for the bytes from there on. */
  private *indexStream(indexer: StreamIndexer, start: number, end: number): Task<GapTag | undefined> {
    indexer.begin(start, end);
    while (!indexer.done) {
      const damage = indexer.advance(BYTES_PER_STEP);
      this.segments.end = indexer.at;
      if (indexer.at >= this.pauseAt) {
        this.pauseAt = indexer.at + BYTES_PER_STEP;
        yield progress('Indexing', indexer.at, this.bytes.length);
      }
      if (!damage) continue;
      this.damageAt = damage.offset;
      this.problems.error(damage.offset, damage.message);
      this.note(damagedByLineEndings(this.bytes, start, end));
      return indexer.stoppedAtRecord ? GapTag.BrokenRecord : GapTag.BrokenValue;
    }
    yield* checkReferences(this.records, indexer.idTracker.unreferenced, this.problems);
    return undefined;
  }

  private note(problem?: Problem): void {
    if (problem) this.problems.add(problem);
  }

  private noteOtherBytes(from: number, to: number, end: number, part: Part): GapTag {
    if (this.containerType) return GapTag.Other;
    const isWholePart = from === part.offset && to === end && this.parts.length > 1;
    const damage = isWholePart
      ? remainsOfStream(new Bytes(sliceSource(this.bytes.source, from, to - from)))?.problem
      : undefined;
    if (damage) {
      this.problems.error(from, `${part.name || 'One value'}: ${damage.message}`);
      return GapTag.Other;
    }
    const isZeros = this.bytes.isZero(from, to);
    const what = `${plural(to - from, 'byte')} of ${isZeros ? 'zeros' : 'other data'}`;
    if (to < end) this.problems.warn(from, beforeStreamMessage(what, from, part));
    else if (this.records.count > 0) this.problems.warn(from, afterStreamMessage(what, isZeros, this.bytes.u8(to - 1)));
    return isZeros ? GapTag.Zeros : GapTag.Other;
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
    const { segments, records, bytes, containerType } = this;
    const tag = segments.tag(segment);
    const offset = segments.startOf(segment);
    const end = segments.endOf(segment);
    const stopped = 'Reading stopped here: the list of problems says why';
    switch (tag) {
      case GapTag.Zeros:
        return gap('Zeros', offset, end, 'Padding that belongs to no stream');
      case GapTag.ZeroFilled:
        return gap('Zero-filled', offset, end, 'The bytes that stood here are lost');
      case GapTag.BrokenValue:
        return gap('Not decoded', offset, end, stopped);
      case GapTag.BrokenRecord: {
        const nodes = bytes.u8(offset) === 0 ? [] : describe(bytes, offset, end, recordFields);
        return nodes.length > 1
          ? group('Damaged record', nodes, { role: 'other', meaning: stopped })
          : gap('Not decoded', offset, end, stopped);
      }
      case GapTag.Other:
        if (containerType && offset === 0)
          return group(containerType.title, describe(bytes, 0, end, containerType.header));
        return gap(containerType?.otherBytes ?? 'Other data', offset, end, 'These bytes belong to no stream');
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

function beforeStreamMessage(what: string, offset: number, part: Part): string {
  if (offset !== part.offset) return `Between streams: ${what}.`;
  return `The first stream${part.name && ` of ${part.name}`} starts after ${what}.`;
}

function afterStreamMessage(what: string, isZeros: boolean, lastByte: number): string {
  if (isZeros) return `After the stream: ${what}, as MemoryStream.GetBuffer() leaves, or a write that did not finish.`;
  if (lastByte !== RecordType.MessageEnd) return `After the stream: ${what}.`;
  return `After the stream: ${what}. They end as a stream does: a shorter save may have overwritten a longer one.`;
}

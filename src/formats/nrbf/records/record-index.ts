import type { Bytes } from '../../../bytes/bytes';
import { IntColumn, lastAtMost, NarrowColumn, OffsetColumn } from '../../../bytes/columns';
import type { Span } from '../../../bytes/span';
import { Fields } from '../../../decode/fields';
import { Checkpoints } from '../../../decode/nested/checkpoints';
import { prefixedText } from '../../../dotnet/binary-reader';
import { HEADER_LENGTH, HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { ObjectIds, SparseIds } from './ids';
import { binaryMethod, type MethodHead } from './methods';
import { RecordType } from './record-types';
import { type ArrayHead, arraySingle, binaryArray, recordType } from './records';
import { type Shape, Shapes } from './shapes';

/** A long array or stream gets a checkpoint after each run of this many items. */
export const CHECKPOINT_ITEMS = 256;

/** Stands in `lengths` for a record whose end has not been read yet. */
const STILL_OPEN = 0;
/** Stands in `lengths` for a length that does not fit there, and is in `hugeLengths`. */
const HUGE = -1;
const MAX_INT32 = 0x7fffffff;

/**
 * The streams, objects, arrays and strings of a file, numbered in the order that they start. A stream counts as
 * a record that holds the others. References, nulls and primitives are not here: `Slots` reads them from the bytes.
 */
export class RecordIndex {
  readonly shapes = new Shapes();
  readonly ids = new ObjectIds();
  readonly offsets = new OffsetColumn();
  readonly checkpoints = new Map<number, Checkpoints>();
  /** The record number of each stream. */
  readonly streams = new IntColumn();
  /** A record that is still being indexed reaches this far. */
  frontier = 0;
  /** No object or array is held in two places; strings may be. */
  isTree = true;
  /** How many references lead to a record that something else already contains or refers to. */
  repeatedReferences = 0;
  /**
   * How much data the file implies without storing it: the nulls in runs of nulls, the bytes of strings that are
   * referred to again, and the rows of arrays that have no elements.
   */
  impliedSize = 0;
  private readonly lengths = new NarrowColumn();
  private readonly hugeLengths = new Map<number, number>();
  private readonly shapeNumbers = new NarrowColumn();
  /** For the first record with an id, the later ones that take the same id. */
  private readonly redefinitions = new Map<number, number[]>();
  private negativeIds = new SparseIds();
  private negativeIdsScanned = 0;

  constructor(readonly bytes: Bytes) {}

  get count(): number {
    return this.lengths.length;
  }

  /** Whether the last stream is still being read. */
  get isGrowing(): boolean {
    return this.lengths.get(this.streams.get(this.streams.length - 1)) === STILL_OPEN;
  }

  add(offset: number, shape: Shape, length = STILL_OPEN): number {
    const record = this.lengths.length;
    this.offsets.push(offset);
    this.lengths.push(length);
    this.shapeNumbers.push(shape.number);
    if (shape.instances === 0) shape.firstRecord = record;
    shape.instances++;
    return record;
  }

  close(record: number, length: number): void {
    const isHuge = length > MAX_INT32;
    if (isHuge) this.hugeLengths.set(record, length);
    this.lengths.set(record, isHuge ? HUGE : length);
  }

  /** Forgets the last stream, so that it can be read again. */
  dropLastStream(): void {
    const first = this.streams.get(this.streams.length - 1);
    for (let record = first; record < this.count; record++) this.shape(record).instances--;
    for (const byRecord of [this.checkpoints, this.hugeLengths, this.redefinitions])
      for (const record of byRecord.keys()) if (record >= first) byRecord.delete(record);
    for (const column of [this.offsets, this.lengths, this.shapeNumbers]) column.truncate(first);
    this.streams.truncate(this.streams.length - 1);
    this.ids.dropStream();
    this.negativeIds = new SparseIds();
    this.negativeIdsScanned = 0;
  }

  shape(record: number): Shape {
    return this.shapes.all[this.shapeNumbers.get(record)];
  }

  offset(record: number): number {
    return this.offsets.get(record);
  }

  /** With all that is nested in the record. */
  length(record: number): number {
    const length = this.lengths.get(record);
    if (length > 0) return length;
    return length === HUGE ? (this.hugeLengths.get(record) ?? 0) : this.frontier - this.offset(record);
  }

  span(record: number): Span {
    return { offset: this.offset(record), length: this.length(record) };
  }

  /** Where the record's first item starts, or its end if it has none. A hot loop passes what it has looked up. */
  valuesStart(record: number, shape = this.shape(record), offset = this.offset(record)): number {
    if (shape.kind === 'class')
      return offset + (this.bytes.u8(offset) === RecordType.ClassWithId ? HeadLength.ClassWithId : shape.headLength);
    if (shape.kind === 'array') return offset + shape.headLength;
    if (shape.kind === 'stream') return offset + HEADER_LENGTH;
    return offset + this.length(record);
  }

  type(record: number): RecordType {
    return this.bytes.u8(this.offset(record));
  }

  /** The object id; 0 for a record that has none. */
  id(record: number): number {
    const type = this.type(record);
    const hasId =
      type !== RecordType.SerializationHeader &&
      type !== RecordType.CrossAppDomainMap &&
      type < RecordType.BinaryMethodCall;
    return hasId ? this.bytes.i32(this.offset(record) + 1) : 0;
  }

  /** The position in `streams` of the stream that holds the record. */
  streamOf(record: number): number {
    return this.streams.length === 1 ? 0 : lastAtMost(this.streams.length, (i) => this.streams.get(i), record);
  }

  /** The record number after the stream's last. */
  streamEnd(stream: number): number {
    return stream + 1 < this.streams.length ? this.streams.get(stream + 1) : this.count;
  }

  rootId(stream: number): number {
    return this.bytes.i32(this.offset(this.streams.get(stream)) + 1);
  }

  /** The stream's method record if it has one, else its root object, else -1. */
  root(stream: number): number {
    const first = this.streams.get(stream) + 1;
    const hasMethod = first < this.streamEnd(stream) && this.shape(first).kind === 'method';
    return hasMethod ? first : this.find(stream, this.rootId(stream));
  }

  /** The record with this id, or -1. */
  find(stream: number, id: number): number {
    if (id >= 0) return this.ids.find(stream, id);
    // No known writer refers to a negative id, so they are gathered only when one does.
    for (; this.negativeIdsScanned < this.count; this.negativeIdsScanned++) {
      const record = this.negativeIdsScanned;
      if (this.id(record) < 0) this.negativeIds.set(this.streamOf(record), this.id(record), record + 1);
    }
    return this.negativeIds.get(stream, id) - 1;
  }

  redefine(id: number, record: number): void {
    const first = this.find(this.streams.length - 1, id);
    const later = this.redefinitions.get(first);
    if (later) later.push(record);
    else this.redefinitions.set(first, [record]);
  }

  /** The record that a reference at `offset` means, or -1. As in .NET, that is the last one before it with this id. */
  referent(stream: number, id: number, offset: number): number {
    const first = this.find(stream, id);
    const later = this.redefinitions.size > 0 ? this.redefinitions.get(first) : undefined;
    if (!later) return first;
    const position = lastAtMost(later.length, (i) => this.offset(later[i]), offset);
    return position < 0 ? first : later[position];
  }

  /** The innermost record that holds the byte at `offset`, or -1. */
  recordAt(offset: number): number {
    let record = this.offsets.floor(offset);
    while (record >= 0 && offset >= this.offset(record) + this.length(record)) record--;
    return record;
  }

  text(record: number): Span {
    return prefixedText(this.bytes, this.offset(record) + HeadLength.String);
  }

  array(record: number): ArrayHead {
    const f = this.quietFields(record);
    const type = recordType(f);
    return type === RecordType.BinaryArray ? binaryArray(f) : arraySingle(f, type);
  }

  /** Absent for an array of one dimension that counts from 0. */
  dimensions(record: number): Pick<ArrayHead, 'lengths' | 'lowerBounds'> | undefined {
    if (this.type(record) !== RecordType.BinaryArray) return undefined;
    const { lengths, lowerBounds } = this.array(record);
    const bounds = lowerBounds?.some((bound) => bound !== 0) ? lowerBounds : undefined;
    return lengths.length > 1 || bounds ? { lengths, lowerBounds: bounds } : undefined;
  }

  /** The number of elements that an array declares. */
  elementCount(record: number): number {
    const offset = this.offset(record);
    if (this.bytes.u8(offset) !== RecordType.BinaryArray) return this.bytes.i32(offset + HeadLength.WithId);
    let elements = 1;
    for (let i = this.shape(record).rank - 1; i >= 0; i--)
      elements *= this.bytes.i32(offset + HeadLength.BinaryArray + 4 * i);
    return elements;
  }

  method(record: number): MethodHead {
    const f = this.quietFields(record);
    return binaryMethod(f, recordType(f));
  }

  private quietFields(record: number): Fields {
    return new Fields(this.bytes, this.offset(record), this.bytes.length, true);
  }
}

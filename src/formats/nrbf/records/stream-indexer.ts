import type { Bytes } from '../../../bytes/bytes';
import { utf8Width } from '../../../bytes/encodings';
import { count, plural, quote } from '../../../bytes/format';
import { cutShort, Fields } from '../../../decode/fields';
import { Checkpoints } from '../../../decode/nested/checkpoints';
import { Damage, damageIn, type Problems } from '../../../decode/problems';
import { prefixedText } from '../../../dotnet/binary-reader';
import { isValuePrimitive, Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../../dotnet/primitives';
import { propertyName } from '../../../dotnet/type-names';
import { HEADER_LENGTH, HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { IdTracker } from './id-tracker';
import { Libraries } from './libraries';
import { binaryMethod } from './methods';
import { faultIn, primitiveLength } from './primitives';
import { recordFields } from './record-fields';
import { CHECKPOINT_ITEMS, type RecordIndex } from './record-index';
import { RECORDS, RecordType } from './record-types';
import {
  arraySingle,
  binaryArray,
  binaryLibrary,
  BinaryType,
  classWithMembers,
  crossAppDomain,
  nullCount,
  recordType,
} from './records';
import { packedWidth, type Shape, slotsFilledBy } from './shapes';

/** Only structs nest, and a writer's own stack overflows after a few thousand levels. */
const MAX_NESTING = 10_000;
/** Added to a record type in the keys of `singleArrays`, to keep it apart from the byte of any primitive type. */
const RECORD_TYPE_KEYS = 256;
/** A library id is the last field before a record's values. */
const LIBRARY_ID_BYTES = 4;
/** A length prefix below this is one byte long, [MS-NRBF] 2.1.1.6. */
const ONE_BYTE_PREFIX_LIMIT = 0x80;
const MAX_QUOTED_NAME = 60;

/** A record whose values are being read. */
interface OpenRecord {
  record: number;
  offset: number;
  shape: Shape;
  /** The next member or element to fill, and how many there are. */
  slot: number;
  slotCount: number;
  /** How many items of an array or a stream have been read. A run of nulls is one item that fills many slots. */
  items: number;
}

/**
 * The index pass over one stream. The records that files hold by the million are read here directly;
 * the rest go through the same field readers as the tree.
 */
export class StreamIndexer {
  /** The start of the next item. Damage leaves it at the item that could not be read. */
  at = 0;
  done = true;
  /** Whether the damage, if any, is in a record and not in a bare value. */
  stoppedAtRecord = false;
  readonly idTracker: IdTracker;
  private start = 0;
  private end = 0;
  private depth = -1;
  /** Entries above `depth` are kept for reuse, so that opening a record allocates nothing. */
  private readonly stack: OpenRecord[] = [];
  private readonly bytes: Bytes;
  private readonly classes = new Map<number, Shape>();
  private readonly libraries: Libraries;
  /** The class that was looked up last, which the next object is likely to have too. NaN equals no id. */
  private lastClassId = NaN;
  private lastClass?: Shape;
  /** The shapes of ArraySingle records: by primitive type, or by record type for arrays of objects and strings. */
  private readonly singleArrays: (Shape | undefined)[] = [];

  constructor(
    private readonly index: RecordIndex,
    private readonly problems: Problems,
  ) {
    this.bytes = index.bytes;
    this.idTracker = new IdTracker(index, problems);
    this.libraries = new Libraries(problems);
  }

  /** Starts on the stream whose header is at `start`. It may not pass `end`. */
  begin(start: number, end: number): void {
    const { index } = this;
    this.start = start;
    this.end = end;
    this.done = false;
    this.classes.clear();
    this.libraries.clear();
    this.lastClassId = NaN;
    this.idTracker.beginStream();
    index.streams.push(index.count);
    this.push(index.add(start, index.shapes.stream), start, index.shapes.stream, Infinity);
    this.at = start + HEADER_LENGTH;
    index.frontier = this.at;
  }

  /** Reads about `byteCount` bytes. Returns the damage that ended the stream, if any did. */
  advance(byteCount: number): Damage | undefined {
    const damage = damageIn(() => this.readUntil(this.at + byteCount));
    this.index.frontier = this.at;
    if (!damage) return undefined;
    const explained = new Damage(damage.offset, damage.message + this.describeLocation());
    while (this.depth >= 0) this.pop();
    this.done = true;
    return explained;
  }

  private readUntil(pauseAt: number): void {
    const { bytes, end } = this;
    this.idTracker.expectIdsOf(Math.min(pauseAt, end) - this.start);
    while (this.at < pauseAt && !this.done) {
      const open = this.stack[this.depth];
      const { shape, slot } = open;
      const { at } = this;
      if (slot >= open.slotCount) {
        this.pop();
        continue;
      }
      let primitive: Primitive;
      if (shape.kind === 'class') {
        const run = shape.runBytes[slot];
        if (run > 0 && at + run <= end) {
          this.at = at + run;
          open.slot = slot + shape.runCount[slot];
          continue;
        }
        primitive = shape.bare[slot];
      } else {
        if (open.items % CHECKPOINT_ITEMS === 0 && open.items > 0) this.checkpoint(open);
        primitive = shape.element.primitive;
        if (primitive === Primitive.None && this.readRun(open)) continue;
        open.items++;
      }
      this.stoppedAtRecord = primitive === Primitive.None;
      if (primitive === Primitive.None) {
        this.readRecord(open, at);
      } else {
        const length = primitiveLength(bytes, primitive, at, end);
        const filled = slotsFilledBy(shape, primitive, length);
        if (slot + filled > open.slotCount) throw new Damage(at, 'This character needs two elements, and one is left.');
        this.warnOfFault(primitive, at, filled);
        this.fill(open, filled, at + length);
      }
    }
  }

  /**
   * The fast path for a long array or stream. It reads references, and objects of one class with fixed-width members,
   * straight from the page, up to the next checkpoint or the page's end. Returns whether there were any.
   */
  private readRun(open: OpenRecord): boolean {
    const { bytes, depth, lastClassId } = this;
    const shape = this.lastClass?.isFixed && this.mayNestIn(open) ? this.lastClass : undefined;
    const first = this.at < this.end ? bytes.u8(this.at) : -1;
    if (first !== RecordType.MemberReference && !(shape && first === RecordType.ClassWithId)) return false;
    const length = HeadLength.ClassWithId + (shape?.runBytes[0] ?? 0);
    const page = bytes.pageAt(this.at);
    const pageStart = this.at - (this.at % bytes.pageSize);
    // `| 0` keeps the loop on 32-bit integers. `at` and `lastStart` count from the page's start.
    const lastStart = (Math.min(this.end - pageStart, page.byteLength) - length) | 0;
    const maxItems = Math.min(open.slotCount - open.slot, CHECKPOINT_ITEMS - (open.items % CHECKPOINT_ITEMS)) | 0;
    let at = (this.at - pageStart) | 0;
    let items = 0;
    while (items < maxItems && at <= lastStart) {
      const type = page.getUint8(at);
      if (type === RecordType.MemberReference && depth > 0) {
        this.idTracker.refer(page.getInt32(at + 1, true));
        at += HeadLength.Reference;
      } else if (
        type === RecordType.ClassWithId &&
        shape &&
        page.getInt32(at + HeadLength.WithId, true) === lastClassId
      ) {
        this.idTracker.define(page.getInt32(at + 1, true), this.index.add(pageStart + at, shape, length), depth > 0);
        if (depth > 0) shape.seenNested = true;
        at += length;
      } else {
        break;
      }
      items++;
    }
    open.items += items;
    this.fill(open, items, pageStart + at);
    return items > 0;
  }

  private readRecord(open: OpenRecord, at: number): void {
    const { bytes, end, index } = this;
    // No record below has a longer fixed part; nearer the end, the field readers check first.
    if (at + HeadLength.PrimitiveArray > end) this.checkFields(at);
    const type: RecordType = bytes.u8(at);
    switch (type) {
      case RecordType.ClassWithId:
        return this.openClass(open, at, this.classDescribedBy(at + HeadLength.WithId), at + HeadLength.ClassWithId);
      case RecordType.BinaryObjectString: {
        const shortLength = bytes.u8(at + HeadLength.String);
        let next = at + HeadLength.String + 1 + shortLength;
        if (shortLength >= ONE_BYTE_PREFIX_LIMIT || next > end) {
          const text = prefixedText(bytes, at + HeadLength.String, end);
          next = text.offset + text.length;
        }
        index.close(this.addObject(at, index.shapes.string), next - at);
        return this.fill(open, 1, next);
      }
      case RecordType.MemberReference:
        this.checkInsideObject(type);
        this.idTracker.refer(bytes.i32(at + 1));
        return this.fill(open, 1, at + HeadLength.Reference);
      case RecordType.ObjectNull:
        return this.fillNulls(open, type, 1, at + HeadLength.Null);
      case RecordType.MemberPrimitiveTyped: {
        this.checkInsideObject(type);
        const primitive = bytes.u8(at + 1);
        if (!isValuePrimitive(primitive)) this.checkFields(at);
        const length = primitiveLength(bytes, primitive, at + HeadLength.Boxed, end);
        this.warnOfFault(primitive, at + HeadLength.Boxed, 1);
        this.checkNotAmongStrings(open, at);
        return this.fill(open, 1, at + HeadLength.Boxed + length);
      }
      case RecordType.ArraySinglePrimitive:
      case RecordType.ArraySingleObject:
      case RecordType.ArraySingleString: {
        const key =
          type === RecordType.ArraySinglePrimitive ? bytes.u8(at + HeadLength.SingleArray) : RECORD_TYPE_KEYS + type;
        const length = bytes.i32(at + HeadLength.WithId);
        let shape = this.singleArrays[key];
        if (!shape || length < 0) {
          const f = this.fieldsAt(at);
          const head = arraySingle(f, recordType(f));
          shape = index.shapes.ofArray(head, at, f.offset - at);
          this.singleArrays[key] = shape;
        }
        return this.openArray(open, at, shape, length);
      }
      default:
        return this.readRareRecord(open, at);
    }
  }

  private readRareRecord(open: OpenRecord, at: number): void {
    const { index } = this;
    const f = this.fieldsAt(at);
    const type = recordType(f);
    switch (type) {
      case RecordType.SystemClassWithMembers:
      case RecordType.ClassWithMembers:
      case RecordType.SystemClassWithMembersAndTypes:
      case RecordType.ClassWithMembersAndTypes:
        return this.readClass(open, f, type);
      case RecordType.BinaryArray: {
        const head = binaryArray(f);
        this.libraries.complete(head.element, f.offset - LIBRARY_ID_BYTES);
        if (head.misnamed)
          this.problems.warn(
            at + HeadLength.WithId,
            `A ${head.misnamed} array has one dimension, but this has ${head.lengths.length}. .NET reads only the first length.`,
          );
        const elements = head.lengths.reduce((product, length) => product * length);
        if (elements === 0) index.impliedSize += head.lengths.reduce((product, length) => product * (length || 1), 1);
        return this.openArray(open, at, index.shapes.ofArray(head, at, f.offset - at), elements);
      }
      case RecordType.ObjectNullMultiple256:
      case RecordType.ObjectNullMultiple:
        return this.fillNulls(open, type, nullCount(f, type), f.offset);
      case RecordType.BinaryLibrary: {
        const library = binaryLibrary(f);
        this.libraries.add(library.id, library.name);
        return this.fill(open, 0, f.offset);
      }
      case RecordType.CrossAppDomainMap:
      case RecordType.CrossAppDomainString:
      case RecordType.CrossAppDomainAssembly:
        return this.readCrossAppDomain(open, f, type);
      case RecordType.BinaryMethodCall:
      case RecordType.BinaryMethodReturn:
        if (this.depth > 0) break;
        binaryMethod(f, type);
        index.close(index.add(at, index.shapes.method), f.offset - at);
        return this.fill(open, 1, f.offset);
      case RecordType.MessageEnd:
        if (this.depth > 0) break;
        this.at = f.offset;
        this.done = true;
        return this.pop();
    }
    const found = type === RecordType.SerializationHeader ? 'a zero byte' : `a ${RECORDS[type][0]} record`;
    throw new Damage(at, `Expected ${this.depth > 0 ? 'a value' : 'a record'}, but found ${found}.`);
  }

  private readClass(open: OpenRecord, f: Fields, type: RecordType): void {
    const { at } = this;
    const head = classWithMembers(f, type);
    for (const member of head.members) this.libraries.complete(member, at);
    const library = this.libraries.nameOf(head.libraryId, f.offset - LIBRARY_ID_BYTES);
    const shape = this.index.shapes.ofClass(head, library, at, f.offset - at);
    this.classes.set(head.id, shape);
    this.lastClassId = NaN;
    this.openClass(open, at, shape, f.offset);
    if (head.typed || head.members.length === 0) return;
    this.stoppedAtRecord = false;
    throw new Damage(
      f.offset,
      'The class gives member names but no types (FormatterTypeStyle.TypesWhenNeeded), ' +
        'so its values cannot be told apart without the assembly that wrote it.',
    );
  }

  private readCrossAppDomain(open: OpenRecord, f: Fields, type: RecordType): void {
    const { at, index } = this;
    const id = crossAppDomain(f, type);
    this.problems.warn(at, `${RECORDS[type][1]}: the stream holds only its index.`);
    if (type === RecordType.CrossAppDomainAssembly) {
      this.libraries.add(id, '');
      return this.fill(open, 0, f.offset);
    }
    const { external } = index.shapes;
    const hasObjectId = type === RecordType.CrossAppDomainString;
    const record = hasObjectId ? this.addObject(at, external) : index.add(at, external);
    index.close(record, f.offset - at);
    this.fill(open, 1, f.offset);
  }

  private classDescribedBy(idOffset: number): Shape {
    const id = this.bytes.i32(idOffset);
    if (id !== this.lastClassId) {
      this.lastClass = this.classes.get(id);
      this.lastClassId = id;
    }
    if (!this.lastClass) throw new Damage(idOffset, `No class record with id ${id} comes before this object.`);
    return this.lastClass;
  }

  private openClass(parent: OpenRecord, at: number, shape: Shape, valuesStart: number): void {
    this.checkNesting(parent);
    const record = this.addObject(at, shape);
    if (this.depth > 0) shape.seenNested = true;
    const valuesEnd = valuesStart + shape.runBytes[0];
    this.fill(parent, 1, valuesStart);
    if (!shape.isFixed || valuesEnd > this.end) return this.push(record, at, shape, shape.members.length);
    this.index.close(record, valuesEnd - at);
    this.at = valuesEnd;
  }

  private openArray(parent: OpenRecord, at: number, shape: Shape, elements: number): void {
    this.checkNesting(parent);
    const record = this.addObject(at, shape);
    const valuesStart = at + shape.headLength;
    this.fill(parent, 1, valuesStart);
    const width = packedWidth(shape);
    if (width === 0) return this.push(record, at, shape, elements);
    const present = Math.min(elements, Math.floor((this.end - valuesStart) / width));
    this.at += present * width;
    this.index.close(record, this.at - at);
    if (present === elements) return;
    this.stoppedAtRecord = false;
    const name = `an array of ${count(elements)} × ${shape.element.typeName}`;
    throw new Damage(
      this.at,
      cutShort(name, valuesStart, elements * PRIMITIVE_WIDTHS[shape.element.primitive], this.end).message,
    );
  }

  private addObject(at: number, shape: Shape): number {
    const record = this.index.add(at, shape);
    this.idTracker.define(this.bytes.i32(at + 1), record, this.depth > 0);
    return record;
  }

  private fillNulls(open: OpenRecord, type: RecordType, nulls: number, next: number): void {
    this.checkInsideObject(type);
    const { shape, slot } = open;
    if (nulls < 0 || nulls > open.slotCount - slot) {
      throw new Damage(
        this.at,
        `A run of ${count(nulls)} nulls does not fit the ${plural(open.slotCount - slot, 'value')} left.`,
      );
    }
    if (shape.kind === 'class') {
      for (let i = slot; i < slot + nulls; i++) {
        if (shape.bare[i] !== Primitive.None) throw new Damage(this.at, 'A run of nulls covers a primitive member.');
        shape.nullIn[i] = 1;
      }
    }
    this.index.impliedSize += nulls;
    this.fill(open, nulls, next);
  }

  private fill(open: OpenRecord, slots: number, next: number): void {
    open.slot += slots;
    this.at = next;
  }

  private push(record: number, offset: number, shape: Shape, slotCount: number): void {
    this.depth++;
    this.stack[this.depth] ??= { record, offset, shape, slot: 0, slotCount, items: 0 };
    const open = this.stack[this.depth];
    open.record = record;
    open.offset = offset;
    open.shape = shape;
    open.slotCount = slotCount;
    open.slot = 0;
    open.items = 0;
  }

  private pop(): void {
    const open = this.stack[this.depth];
    this.depth--;
    this.index.close(open.record, this.at - open.offset);
  }

  private checkpoint({ record, items, slot }: OpenRecord): void {
    const checkpoints = this.index.checkpoints.get(record) ?? new Checkpoints();
    checkpoints.add(items, this.at, slot);
    this.index.checkpoints.set(record, checkpoints);
  }

  private warnOfFault(primitive: Primitive, at: number, filled: number): void {
    const isWide = primitive === Primitive.Char && filled === 1 && utf8Width(this.bytes.u8(at)) === 4;
    const fault = faultIn(this.bytes, primitive, at) ?? (isWide ? 'The Char is beyond U+FFFF' : undefined);
    if (fault) this.problems.warn(at, `${fault}, so .NET refuses this stream.`);
  }

  private checkNotAmongStrings({ shape }: OpenRecord, at: number): void {
    if (shape.element.kind === BinaryType.String)
      this.problems.warn(at, 'An array of strings holds something else here, so .NET refuses this stream.');
  }

  private checkInsideObject(type: RecordType): void {
    if (this.depth === 0) throw new Damage(this.at, `A ${RECORDS[type][0]} record stands outside any object.`);
  }

  private mayNestIn({ shape }: OpenRecord): boolean {
    return this.depth < MAX_NESTING && shape.element.kind !== BinaryType.String;
  }

  private checkNesting(parent: OpenRecord): void {
    if (this.depth > 0) this.checkNotAmongStrings(parent, this.at);
    if (this.depth >= MAX_NESTING)
      throw new Damage(this.at, `Records nest more than ${count(MAX_NESTING)} deep, which is the limit.`);
  }

  /** Reads the record with the field readers, for the damage that they throw where it is cut short or invalid. */
  private checkFields(at: number): void {
    if (at === this.end && this.depth === 0)
      throw new Damage(at, 'Cut short: the data ends before the MessageEnd record.');
    if (at === this.end || this.bytes.u8(at) !== RecordType.SerializationHeader) recordFields(this.fieldsAt(at));
  }

  private fieldsAt(at: number): Fields {
    return new Fields(this.bytes, at, this.end, true);
  }

  /** Names the value that was being read, for the end of a message. */
  private describeLocation(): string {
    const { shape, slot } = this.stack[this.depth];
    if (shape.kind === 'array') return ` In element ${count(slot)} of ${shape.shortName}.`;
    const member = shape.members[slot];
    if (!member) return '';
    const place = ` In member ${quote(propertyName(member.name), MAX_QUOTED_NAME)} of ${shape.shortName}.`;
    const isTagged = this.at >= this.end || this.bytes.u8(this.at) === RecordType.MemberPrimitiveTyped;
    if (member.primitive || !primitiveNamed(member.typeName) || isTagged) return place;
    return `${place} If that is an interface-typed field, BinaryFormatter wrote its value with no tag and cannot read it back either.`;
  }
}

import type { Bytes } from '../../../bytes/bytes';
import { utf8Width } from '../../../bytes/encodings';
import { count, plural, quote } from '../../../bytes/format';
import { cutShort, Fields } from '../../../decode/fields';
import { Checkpoints } from '../../../decode/nested/checkpoints';
import { Damage, damageIn, type Problems } from '../../../decode/problems';
import { prefixedText } from '../../../dotnet/binary-reader';
import { isValuePrimitive, Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../../dotnet/primitives';
import { propertyName } from '../../../dotnet/type-names';
import { Head, HEADER_LENGTH } from '../../../size/serializers/binary-formatter/record-heads';
import { Holdings } from './holdings';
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

/** Only structs nest, and a writer's own stack gives out after a few thousand. */
const MAX_NESTING = 10_000;

/** A record whose values are being read. */
interface Frame {
  record: number;
  offset: number;
  shape: Shape;
  slot: number;
  slots: number;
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
  readonly holdings: Holdings;
  private start = 0;
  private end = 0;
  private depth = -1;
  private readonly frames: Frame[] = [];
  private readonly bytes: Bytes;
  private readonly classes = new Map<number, Shape>();
  private readonly libraries: Libraries;
  private lastClassId = NaN;
  private lastClass?: Shape;
  /** By element: a primitive type, or the record type for objects and strings. */
  private readonly singleArrays: (Shape | undefined)[] = [];

  constructor(
    private readonly index: RecordIndex,
    private readonly problems: Problems,
  ) {
    this.bytes = index.bytes;
    this.holdings = new Holdings(index, problems);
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
    this.holdings.beginStream();
    index.streams.push(index.count);
    this.push(index.add(start, index.shapes.stream), start, index.shapes.stream, Infinity);
    index.frontier = this.at = start + HEADER_LENGTH;
  }

  /** Reads about `byteCount` bytes. Returns the damage that ended the stream, if any did. */
  advance(byteCount: number): Damage | undefined {
    const damage = damageIn(() => this.readUntil(this.at + byteCount));
    this.index.frontier = this.at;
    if (!damage) return undefined;
    const explained = new Damage(damage.offset, damage.message + this.whereabouts());
    while (this.depth >= 0) this.pop();
    this.done = true;
    return explained;
  }

  private readUntil(pause: number): void {
    const { bytes, end } = this;
    this.holdings.expectIdsOf(Math.min(pause, end) - this.start);
    while (this.at < pause && !this.done) {
      const frame = this.frames[this.depth];
      const { shape, slot } = frame;
      const { at } = this;
      if (slot >= frame.slots) {
        this.pop();
        continue;
      }
      let primitive: Primitive;
      if (shape.kind === 'class') {
        const run = shape.runBytes[slot];
        if (run > 0 && at + run <= end) {
          this.at = at + run;
          frame.slot = slot + shape.runCount[slot];
          continue;
        }
        primitive = shape.bare[slot];
      } else {
        if (frame.items % CHECKPOINT_ITEMS === 0 && frame.items > 0) this.checkpoint(frame);
        primitive = shape.element.primitive;
        if (primitive === Primitive.None && this.readRun(frame)) continue;
        frame.items++;
      }
      this.stoppedAtRecord = primitive === Primitive.None;
      if (primitive === Primitive.None) {
        this.readRecord(frame, at);
      } else {
        const length = primitiveLength(bytes, primitive, at, end);
        const filled = slotsFilledBy(shape, primitive, length);
        if (slot + filled > frame.slots) throw new Damage(at, 'This character needs two elements, and one is left.');
        this.warnOfFault(primitive, at, filled);
        this.fill(frame, filled, at + length);
      }
    }
  }

  /** Reads references and objects of one fixed layout, up to the next checkpoint or page. Returns whether there were any. */
  private readRun(frame: Frame): boolean {
    const { bytes, depth, lastClassId } = this;
    const shape = this.lastClass?.isFixed && this.mayNestIn(frame) ? this.lastClass : undefined;
    const first = this.at < this.end ? bytes.u8(this.at) : -1;
    if (first !== RecordType.MemberReference && !(shape && first === RecordType.ClassWithId)) return false;
    const length = Head.ClassWithId + (shape?.runBytes[0] ?? 0);
    const page = bytes.pageAt(this.at);
    const base = this.at - (this.at % bytes.pageSize);
    const last = (Math.min(this.end - base, page.byteLength) - length) | 0;
    const most = Math.min(frame.slots - frame.slot, CHECKPOINT_ITEMS - (frame.items % CHECKPOINT_ITEMS)) | 0;
    let at = (this.at - base) | 0;
    let items = 0;
    for (; items < most && at <= last; items++) {
      const type = page.getUint8(at);
      if (type === RecordType.MemberReference && depth > 0) {
        this.holdings.refer(page.getInt32(at + 1, true));
        at += Head.Reference;
      } else if (type === RecordType.ClassWithId && shape && page.getInt32(at + Head.WithId, true) === lastClassId) {
        this.holdings.define(page.getInt32(at + 1, true), this.index.add(base + at, shape, length), depth > 0);
        if (depth > 0) shape.seenNested = true;
        at += length;
      } else break;
    }
    frame.items += items;
    this.fill(frame, items, base + at);
    return items > 0;
  }

  private readRecord(frame: Frame, at: number): void {
    const { bytes, end, index } = this;
    // No record below has a longer fixed part; nearer the end, the field readers check first.
    if (at + Head.PrimitiveArray > end) this.checkFields(at);
    const type: RecordType = bytes.u8(at);
    switch (type) {
      case RecordType.ClassWithId:
        return this.openClass(frame, at, this.classDescribedBy(at + Head.WithId), at + Head.ClassWithId);
      case RecordType.BinaryObjectString: {
        const short = bytes.u8(at + Head.String);
        let next = at + Head.String + 1 + short;
        if (short >= 0x80 || next > end) {
          const text = prefixedText(bytes, at + Head.String, end);
          next = text.offset + text.length;
        }
        index.close(this.addObject(at, index.shapes.string), next - at);
        return this.fill(frame, 1, next);
      }
      case RecordType.MemberReference:
        this.checkInsideObject(type);
        this.holdings.refer(bytes.i32(at + 1));
        return this.fill(frame, 1, at + Head.Reference);
      case RecordType.ObjectNull:
        return this.fillNulls(frame, type, 1, at + Head.Null);
      case RecordType.MemberPrimitiveTyped: {
        this.checkInsideObject(type);
        const primitive = bytes.u8(at + 1);
        if (!isValuePrimitive(primitive)) this.checkFields(at);
        const length = primitiveLength(bytes, primitive, at + Head.Boxed, end);
        this.warnOfFault(primitive, at + Head.Boxed, 1);
        this.checkNotAmongStrings(frame, at);
        return this.fill(frame, 1, at + Head.Boxed + length);
      }
      case RecordType.ArraySinglePrimitive:
      case RecordType.ArraySingleObject:
      case RecordType.ArraySingleString: {
        const key = type === RecordType.ArraySinglePrimitive ? bytes.u8(at + Head.SingleArray) : 256 + type;
        const length = bytes.i32(at + Head.WithId);
        let shape = this.singleArrays[key];
        if (!shape || length < 0) {
          const f = this.fieldsAt(at);
          shape = this.singleArrays[key] = index.shapes.ofArray(arraySingle(f, recordType(f)), at, f.offset - at);
        }
        return this.openArray(frame, at, shape, length);
      }
      default:
        return this.readRareRecord(frame, at);
    }
  }

  private readRareRecord(frame: Frame, at: number): void {
    const { index } = this;
    const f = this.fieldsAt(at);
    const type = recordType(f);
    switch (type) {
      case RecordType.SystemClassWithMembers:
      case RecordType.ClassWithMembers:
      case RecordType.SystemClassWithMembersAndTypes:
      case RecordType.ClassWithMembersAndTypes:
        return this.readClass(frame, f, type);
      case RecordType.BinaryArray: {
        const head = binaryArray(f);
        this.libraries.complete(head.element, f.offset - 4);
        if (head.misnamed)
          this.problems.warn(
            at + Head.WithId,
            `A ${head.misnamed} array has one dimension, but this has ${head.lengths.length}. .NET reads only the first length.`,
          );
        const elements = head.lengths.reduce((product, length) => product * length);
        if (elements === 0) index.implied += head.lengths.reduce((product, length) => product * (length || 1), 1);
        return this.openArray(frame, at, index.shapes.ofArray(head, at, f.offset - at), elements);
      }
      case RecordType.ObjectNullMultiple256:
      case RecordType.ObjectNullMultiple:
        return this.fillNulls(frame, type, nullCount(f, type), f.offset);
      case RecordType.BinaryLibrary: {
        const library = binaryLibrary(f);
        this.libraries.add(library.id, library.name);
        return this.fill(frame, 0, f.offset);
      }
      case RecordType.CrossAppDomainMap:
      case RecordType.CrossAppDomainString:
      case RecordType.CrossAppDomainAssembly:
        return this.readCrossAppDomain(frame, f, type);
      case RecordType.BinaryMethodCall:
      case RecordType.BinaryMethodReturn:
        if (this.depth > 0) break;
        binaryMethod(f, type);
        index.close(index.add(at, index.shapes.method), f.offset - at);
        return this.fill(frame, 1, f.offset);
      case RecordType.MessageEnd:
        if (this.depth > 0) break;
        this.at = f.offset;
        this.done = true;
        return this.pop();
    }
    const found = type === RecordType.SerializationHeader ? 'a zero byte' : `a ${RECORDS[type][0]} record`;
    throw new Damage(at, `Expected ${this.depth > 0 ? 'a value' : 'a record'}, but found ${found}.`);
  }

  private readClass(frame: Frame, f: Fields, type: RecordType): void {
    const { at } = this;
    const head = classWithMembers(f, type);
    for (const member of head.members) this.libraries.complete(member, at);
    const shape = this.index.shapes.ofClass(
      head,
      this.libraries.nameOf(head.libraryId, f.offset - 4),
      at,
      f.offset - at,
    );
    this.classes.set(head.id, shape);
    this.lastClassId = NaN;
    this.openClass(frame, at, shape, f.offset);
    if (head.typed || head.members.length === 0) return;
    this.stoppedAtRecord = false;
    throw new Damage(
      f.offset,
      'The class gives member names but no types (FormatterTypeStyle.TypesWhenNeeded), ' +
        'so its values cannot be told apart without the assembly that wrote it.',
    );
  }

  private readCrossAppDomain(frame: Frame, f: Fields, type: RecordType): void {
    const { at, index } = this;
    const id = crossAppDomain(f, type);
    this.problems.warn(at, `${RECORDS[type][1]}: the stream holds only its index.`);
    if (type === RecordType.CrossAppDomainAssembly) {
      this.libraries.add(id, '');
      return this.fill(frame, 0, f.offset);
    }
    const { external } = index.shapes;
    index.close(
      type === RecordType.CrossAppDomainString ? this.addObject(at, external) : index.add(at, external),
      f.offset - at,
    );
    this.fill(frame, 1, f.offset);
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

  private openClass(holder: Frame, at: number, shape: Shape, valuesStart: number): void {
    this.checkNesting(holder);
    const record = this.addObject(at, shape);
    if (this.depth > 0) shape.seenNested = true;
    const valuesEnd = valuesStart + shape.runBytes[0];
    this.fill(holder, 1, valuesStart);
    if (!shape.isFixed || valuesEnd > this.end) return this.push(record, at, shape, shape.members.length);
    this.index.close(record, valuesEnd - at);
    this.at = valuesEnd;
  }

  private openArray(holder: Frame, at: number, shape: Shape, elements: number): void {
    this.checkNesting(holder);
    const record = this.addObject(at, shape);
    const valuesStart = at + shape.headLength;
    this.fill(holder, 1, valuesStart);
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
    this.holdings.define(this.bytes.i32(at + 1), record, this.depth > 0);
    return record;
  }

  private fillNulls(frame: Frame, type: RecordType, nulls: number, next: number): void {
    this.checkInsideObject(type);
    const { shape, slot } = frame;
    if (nulls < 0 || nulls > frame.slots - slot) {
      throw new Damage(
        this.at,
        `A run of ${count(nulls)} nulls does not fit the ${plural(frame.slots - slot, 'value')} left.`,
      );
    }
    for (let i = slot; shape.kind === 'class' && i < slot + nulls; i++) {
      if (shape.bare[i] !== Primitive.None) throw new Damage(this.at, 'A run of nulls covers a primitive member.');
      shape.nullIn[i] = 1;
    }
    this.index.implied += nulls;
    this.fill(frame, nulls, next);
  }

  private fill(frame: Frame, slots: number, next: number): void {
    frame.slot += slots;
    this.at = next;
  }

  private push(record: number, offset: number, shape: Shape, slots: number): void {
    const frame = (this.frames[++this.depth] ??= { record, offset, shape, slot: 0, slots, items: 0 });
    frame.record = record;
    frame.offset = offset;
    frame.shape = shape;
    frame.slots = slots;
    frame.slot = frame.items = 0;
  }

  private pop(): void {
    const frame = this.frames[this.depth--];
    this.index.close(frame.record, this.at - frame.offset);
  }

  private checkpoint({ record, items, slot }: Frame): void {
    const checkpoints = this.index.checkpoints.get(record) ?? new Checkpoints();
    checkpoints.add(items, this.at, slot);
    this.index.checkpoints.set(record, checkpoints);
  }

  private warnOfFault(primitive: Primitive, at: number, filled: number): void {
    const isWide = primitive === Primitive.Char && filled === 1 && utf8Width(this.bytes.u8(at)) === 4;
    const fault = faultIn(this.bytes, primitive, at) ?? (isWide ? 'The Char is beyond U+FFFF' : undefined);
    if (fault) this.problems.warn(at, `${fault}, so .NET refuses this stream.`);
  }

  private checkNotAmongStrings({ shape }: Frame, at: number): void {
    if (shape.element.kind === BinaryType.String)
      this.problems.warn(at, 'An array of strings holds something else here, so .NET refuses this stream.');
  }

  private checkInsideObject(type: RecordType): void {
    if (this.depth === 0) throw new Damage(this.at, `A ${RECORDS[type][0]} record stands outside any object.`);
  }

  private mayNestIn({ shape }: Frame): boolean {
    return this.depth < MAX_NESTING && shape.element.kind !== BinaryType.String;
  }

  private checkNesting(holder: Frame): void {
    if (this.depth > 0) this.checkNotAmongStrings(holder, this.at);
    if (this.depth >= MAX_NESTING)
      throw new Damage(this.at, `Records nest more than ${count(MAX_NESTING)} deep, which is the limit.`);
  }

  private checkFields(at: number): void {
    if (at === this.end && this.depth === 0)
      throw new Damage(at, 'Cut short: the data ends before the MessageEnd record.');
    if (at === this.end || this.bytes.u8(at) !== RecordType.SerializationHeader) recordFields(this.fieldsAt(at));
  }

  private fieldsAt(at: number): Fields {
    return new Fields(this.bytes, at, this.end, true);
  }

  /** Names the value that was being read, for the end of a message. */
  private whereabouts(): string {
    const { shape, slot } = this.frames[this.depth];
    if (shape.kind === 'array') return ` In element ${count(slot)} of ${shape.shortName}.`;
    const member = shape.members[slot];
    if (!member) return '';
    const place = ` In member ${quote(propertyName(member.name), 60)} of ${shape.shortName}.`;
    const isTagged = this.at >= this.end || this.bytes.u8(this.at) === RecordType.MemberPrimitiveTyped;
    if (member.primitive || !primitiveNamed(member.typeName) || isTagged) return place;
    return `${place} If that is an interface-typed field, BinaryFormatter wrote its value with no tag and cannot read it back either.`;
  }
}

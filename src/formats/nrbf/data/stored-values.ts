import type { Span } from '../../../bytes/span';
import type { StoredText } from '../../../bytes/stored-text';
import {
  bytesAt,
  distinctNames,
  missing,
  NO_TYPE,
  object,
  objectOf,
  STRING_TYPE,
  text,
  typeNamed,
  valueBase,
} from '../../../data/make';
import {
  type Dimensions,
  type Entry,
  type ListValue,
  type MapValue,
  NO_ID,
  type ScalarValue,
  type TextValue,
  type Value,
  type ValueBase,
} from '../../../data/value';
import { prefixedText } from '../../../dotnet/binary-reader';
import { Primitive } from '../../../dotnet/primitives';
import { propertyName } from '../../../dotnet/type-names';
import { scalarReader } from '../known/known-scalars';
import type { MethodHead } from '../records/methods';
import type { RecordIndex } from '../records/record-index';
import { RECORDS } from '../records/record-types';
import { isByteArray, perShape } from '../records/shapes';
import { DeclaredTypes } from './declared-types';
import type { Items, ObjectGraph, Pairs } from './graph';
import type { Held, HeldRecord } from './held';
import { type ShownMembers, RecordObject } from './record-object';
import { PrimitiveValue, scalarFrom } from './scalars';

/** [MS-NRBF] 2.6.1 and 2.2.3: a header's root id and a method's flags are each an Int32 after the record's type. */
function int32AfterType(recordOffset: number): Span {
  return { offset: recordOffset + 1, length: 4 };
}

/** The records of one index as values: references followed, and .NET's basic collections and scalars unwrapped. */
export class StoredValues {
  readonly declaredTypes: DeclaredTypes;
  protected readonly index: RecordIndex;
  protected readonly allMembers = perShape(({ members }): ShownMembers => ({
    names: distinctNames(members.map(({ name }) => propertyName(name))),
    slots: members.map((_, slot) => slot),
  }));
  /** For a class that is neither a collection nor a scalar, as most are. */
  private readonly ordinaryMembers = perShape((shape) =>
    this.graph.collectionShape(shape) || this.scalarReader(shape) ? undefined : this.allMembers(shape),
  );
  private readonly scalarReader = perShape((shape) => scalarReader(this.graph, shape));

  constructor(
    readonly graph: ObjectGraph,
    readonly layer: number,
    /** The id of record 0. */
    readonly firstId = 0,
  ) {
    this.index = graph.index;
    this.declaredTypes = new DeclaredTypes(graph.index);
  }

  of(held: Held): Value {
    const { layer } = this;
    const { offset, length } = held;
    switch (held.kind) {
      case 'record':
        return this.ofRecord(held);
      case 'null':
        return { kind: 'scalar', layer, offset, length, id: NO_ID, type: NO_TYPE, form: 'null', value: null };
      case 'missing':
        return missing({ layer, offset, length }, held.reason);
      case 'primitive':
        if (held.primitive !== Primitive.String) return new PrimitiveValue(this.index.bytes, layer, held);
        return text(
          valueBase({ layer, offset, length }, STRING_TYPE),
          this.utf8(prefixedText(this.index.bytes, offset)),
        );
    }
  }

  /** The common fields of a value that stands for the whole record. */
  headOf(held: HeldRecord): ValueBase {
    const { index, layer } = this;
    const { record } = held;
    const offset = index.offset(record);
    const reference = held.offset === offset ? undefined : held;
    return {
      layer,
      offset,
      length: index.length(record),
      id: this.firstId + record,
      type: index.shape(record),
      reference,
      raw: held.raw,
    };
  }

  /** Every member of a class record, under the name that the stream gives it. */
  rawMembers(held: HeldRecord): Value {
    const whole = new RecordObject(this, held, this.allMembers(this.index.shape(held.record)));
    return object(valueBase(whole, whole.type), whole.names, (i) => whole.at(i));
  }

  /** Absent for an array, which is stored as its items. */
  rawOf(id: number): Value | undefined {
    const record = id - this.firstId;
    const isClass = id !== NO_ID && this.index.shape(record).kind === 'class';
    return isClass ? this.rawMembers({ kind: 'record', record, ...this.index.span(record) }) : undefined;
  }

  collection(head: ValueBase, content: Items | Pairs, dimensions?: Dimensions): ListValue | MapValue {
    const { layer, offset, length, id, type, reference, raw } = head;
    const { count, lacking, isUnordered, indexAt } = content;
    const backingIds =
      this.firstId === 0 ? content.backingRecords : content.backingRecords.map((record) => this.firstId + record);
    if (content.kind === 'list') {
      const { isFlat, nullsFrom } = content;
      const at = (i: number): Value => this.of(content.at(i));
      // prettier-ignore
      return { kind: 'list', layer, offset, length, id, type, reference, raw, origin: this, backingIds, count, lacking,
        isUnordered, indexAt, at, isFlat, nullsFrom, dimensions };
    }
    const at = (i: number): Entry => {
      const { key, value, pair } = content.at(i);
      return { key: this.of(key), value: this.of(value), pair };
    };
    return {
      kind: 'map',
      layer,
      offset,
      length,
      id,
      type,
      reference,
      raw,
      origin: this,
      backingIds,
      count,
      lacking,
      isUnordered,
      indexAt,
      at,
    };
  }

  protected ofRecord(held: HeldRecord): Value {
    switch (this.index.shape(held.record).kind) {
      case 'class':
        return this.ofClass(held);
      case 'string':
        return this.ofString(held);
      case 'array':
        return this.ofArray(held);
      case 'method':
        return this.ofMethod(held);
      default:
        return {
          ...this.headOf(held),
          kind: 'missing',
          reason: 'the value stayed in the memory of the writing process',
        };
    }
  }

  protected ofClass(held: HeldRecord): Value {
    const shape = this.index.shape(held.record);
    const ordinary = this.ordinaryMembers(shape);
    if (ordinary) return new RecordObject(this, held, ordinary);
    const known = this.graph.collectionShape(shape);
    const content = known && this.graph.collection(held.record);
    if (content && known.ownSlots.length === 0) return this.collection(this.headOf(held), content);
    const whole = this.ofScalar(held) ?? new RecordObject(this, held, this.allMembers(shape));
    if (!content || known.items < 0 || whole.kind !== 'object') return whole;
    // A collection with fields of its own is an object, whose array shows only the live items.
    const at = (i: number): Value => {
      const member = this.graph.member(held.record, i);
      const isBackingArray = member.kind === 'record' && member.record === content.backingRecords[0];
      return isBackingArray ? this.collection(this.headOf(member), content) : whole.at(i);
    };
    return object(this.headOf(held), whole.names, at);
  }

  protected ofScalar(held: HeldRecord): ScalarValue | undefined {
    const { index } = this;
    const { record } = held;
    const reading = this.scalarReader(index.shape(record))?.(record);
    if (!reading) return undefined;
    if (!('primitive' in reading)) return scalarFrom({ ...this.headOf(held), origin: this }, reading);
    const value = new PrimitiveValue(index.bytes, this.layer, reading);
    value.id = this.firstId + record;
    value.type = index.shape(record);
    value.offset = index.offset(record);
    value.length = index.length(record);
    value.reference = held.offset === value.offset ? undefined : held;
    value.isTagged = true;
    value.origin = this;
    return value;
  }

  private ofString(held: HeldRecord): TextValue {
    const { layer, offset, length, id, type, reference } = this.headOf(held);
    return {
      kind: 'text',
      layer,
      offset,
      length,
      id,
      type,
      reference,
      content: this.utf8(this.index.text(held.record)),
    };
  }

  protected ofArray(held: HeldRecord): Value {
    const { index } = this;
    const shape = index.shape(held.record);
    const head = this.headOf(held);
    const items = this.collection(head, this.graph.elements(held.record), index.dimensions(held.record));
    if (!isByteArray(shape) || shape.rank > 1 || items.kind !== 'list' || items.lacking > 0) return items;
    return {
      ...bytesAt(head, index.bytes, { offset: head.offset + shape.headLength, length: items.count }),
      items: () => items,
    };
  }

  protected ofMethod(held: HeldRecord): Value {
    const { index } = this;
    const head = index.method(held.record);
    const members = this.inlineParts(held, head);
    for (const arg of head.args ?? []) members.push([`Args${arg.name}`, this.of({ kind: 'primitive', ...arg })]);
    const callArray = this.callArrayOf(held.record);
    if (callArray) members.push(['CallArray', this.of(callArray)]);
    return this.message(held, members);
  }

  protected message(held: HeldRecord, members: [string, Value][]): Value {
    return objectOf({ ...this.headOf(held), type: typeNamed(RECORDS[this.index.type(held.record)][0]) }, members);
  }

  /** What a method record holds itself, its arguments aside. */
  protected inlineParts({ offset }: HeldRecord, { values, flags }: MethodHead): [string, Value][] {
    const parts = values.map((part): [string, Held] => [part.name, { kind: 'primitive', ...part }]);
    // A method that returned null is marked as having no return value, and a void one is marked as void.
    if (flags.includes('NoReturnValue') && !flags.includes('ExceptionInArray'))
      parts.unshift(['ReturnValue', { kind: 'null', ...int32AfterType(offset) }]);
    return parts.map(([name, part]) => [name, this.of(part)]);
  }

  /** The array that follows a method record. The stream's header refers to it. */
  protected callArrayOf(method: number): Held | undefined {
    const { index } = this;
    const stream = index.streamOf(method);
    const record = index.find(stream, index.rootId(stream));
    if (record < 0) return undefined;
    const headerOffset = index.offset(index.streams.get(stream));
    return { kind: 'record', record, ...int32AfterType(headerOffset) };
  }

  private utf8({ offset, length }: Span): StoredText {
    return { bytes: this.index.bytes, offset, length, encoding: 'utf8' };
  }
}

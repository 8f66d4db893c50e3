import { count } from '../bytes/format';
import type { Span } from '../bytes/span';
import type { Scalar } from '../decoders/node';
import { Primitive, readPrimitive } from '../decoders/nrbf/primitives';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import { Item, Slots } from '../decoders/nrbf/slots';

/** What a member or element holds. Its span is the bytes in its holder. */
export type Value = Span &
  (
    | { kind: 'null' }
    | { kind: 'record'; record: number }
    /** `half` picks one UTF-16 unit of a character that fills two elements. */
    | { kind: 'primitive'; primitive: Primitive; half?: number; tagged?: boolean }
    | { kind: 'missing'; reason: string }
  );

export function recordValue(index: RecordIndex, record: number): Value {
  return { kind: 'record', offset: index.offset(record), length: index.length(record), record };
}

export function scalarOf(index: RecordIndex, value: Value & { kind: 'primitive' }): Scalar {
  const scalar = readPrimitive(index.bytes, value.primitive, value.offset);
  return value.half === undefined ? scalar : (String(scalar)[value.half] ?? '\ufffd');
}

export function valueAt(slots: Slots, slot: number): Value {
  if (!slots.seekSlot(slot)) {
    const reason = slots.shape.typed
      ? 'the stream stops before this value'
      : 'the stream gives no types for these members';
    return { kind: 'missing', offset: slots.end, length: 0, reason };
  }
  const { offset, length } = slots;
  if (slots.kind === Item.Nulls) return { kind: 'null', offset, length };
  if (slots.kind === Item.Bare || slots.kind === Item.Boxed) {
    const { valueOffset, primitive } = slots;
    const half = slots.filled === 2 ? slot - slots.slot : undefined;
    return {
      kind: 'primitive',
      offset: valueOffset,
      length: offset + length - valueOffset,
      primitive,
      half,
      tagged: slots.kind === Item.Boxed,
    };
  }
  const record = slots.target();
  if (record >= 0) return { kind: 'record', offset, length, record };
  return { kind: 'missing', offset, length, reason: `object ${slots.referencedId} is not in the stream` };
}

/** The elements of one array record. */
export class Elements {
  readonly declared: number;
  /** Fewer than declared where the stream stops inside the array. */
  readonly present: number;
  private readonly slots: Slots;

  constructor(
    index: RecordIndex,
    readonly record: number,
  ) {
    const slots = (this.slots = new Slots(index).open(record));
    this.declared = index.elementCount(record);
    slots.seekOffset(slots.end);
    this.present = Math.min(this.declared, slots.slot + slots.filled);
  }

  get holdsOnlyPrimitives(): boolean {
    return this.slots.shape.element.primitive !== Primitive.None;
  }

  at(slot: number): Value {
    return valueAt(this.slots, slot);
  }
}

export function lackingNote(items: number): string {
  return `the stream stops before ${count(items)} more ${items === 1 ? 'item' : 'items'}`;
}

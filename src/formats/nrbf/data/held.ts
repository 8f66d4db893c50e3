import type { Bytes } from '../../../bytes/bytes';
import type { Span } from '../../../bytes/span';
import type { Scalar, Value } from '../../../data/value';
import { Primitive } from '../../../dotnet/primitives';
import { readPrimitive } from '../records/primitives';
import type { RecordIndex } from '../records/record-index';
import type { DeclaredType } from '../records/records';
import { Item, Slots } from '../records/slots';

/** What a member or element holds. Its span is the bytes in its parent, or for `heldRecord` the record's own. */
export type Held = Span &
  (
    | { kind: 'null' }
    /** `raw` is for the root of a nested stream: the bytes that it came from. */
    | { kind: 'record'; record: number; declared?: DeclaredType; raw?: () => Value }
    /** `half` picks one UTF-16 unit of a character that fills two elements. `isBoxed` is for a boxed value. */
    | { kind: 'primitive'; primitive: Primitive; half?: number; isBoxed?: boolean }
    | { kind: 'missing'; reason: string }
  );

export type HeldRecord = Held & { kind: 'record' };
export type HeldPrimitive = Held & { kind: 'primitive' };

export function heldRecord(index: RecordIndex, record: number): Held {
  return { kind: 'record', offset: index.offset(record), length: index.length(record), record, declared: undefined };
}

export function scalarOf(bytes: Bytes, held: HeldPrimitive): Scalar {
  const value = readPrimitive(bytes, held.primitive, held.offset);
  return held.half === undefined ? value : (String(value)[held.half] ?? '\ufffd');
}

export function heldAt(slots: Slots, slot: number): Held {
  const { shape } = slots;
  if (!slots.seekSlot(slot)) {
    const reason = shape.typed ? 'the stream stops before this value' : 'the stream gives no types for these members';
    return { kind: 'missing', offset: slots.end, length: 0, reason };
  }
  const { offset, length } = slots;
  if (slots.kind === Item.Nulls) return { kind: 'null', offset, length };
  if (slots.kind === Item.Bare || slots.kind === Item.Boxed) {
    const { valueOffset, primitive } = slots;
    // A surrogate pair fills two elements of a char[].
    const half = slots.filled === 2 ? slot - slots.slot : undefined;
    const isBoxed = slots.kind === Item.Boxed;
    return { kind: 'primitive', offset: valueOffset, length: offset + length - valueOffset, primitive, half, isBoxed };
  }
  const record = slots.target();
  const declared = shape.kind === 'class' ? shape.members[slot] : shape.element;
  if (record >= 0) return { kind: 'record', offset, length, record, declared };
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
    const slots = new Slots(index).open(record);
    this.slots = slots;
    this.declared = index.elementCount(record);
    slots.seekOffset(slots.end);
    this.present = Math.min(this.declared, slots.slot + slots.filled);
  }

  get holdsOnlyPrimitives(): boolean {
    return this.slots.shape.element.primitive !== Primitive.None;
  }

  at(slot: number): Held {
    return heldAt(this.slots, slot);
  }

  /** The element that the byte at `offset` belongs to, or -1. */
  slotAt(offset: number): number {
    const { slots } = this;
    if (offset < slots.start || offset >= slots.end) return -1;
    slots.seekOffset(offset);
    return slots.filled > 0 ? slots.slot : -1;
  }

  /** How many elements the record at `slot` fills from there on: more than one for a run of nulls. */
  runFrom(slot: number): number {
    const { slots } = this;
    return slots.seekSlot(slot) ? slots.slot + slots.filled - slot : 1;
  }
}

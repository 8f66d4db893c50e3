import type { Bytes } from '../../../bytes/bytes';
import { prefixedText } from '../../../dotnet/binary-reader';
import { Primitive, PRIMITIVE_WIDTHS } from '../../../dotnet/primitives';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import { primitiveLength } from './primitives';
import type { RecordIndex } from './record-index';
import { RecordType } from './record-types';
import { packedWidth, type Shape, slotsFilledBy } from './shapes';

export const enum Item {
  /** A primitive with no record around it. */
  Bare,
  Boxed,
  Nulls,
  Reference,
  /** An object, array or string that is written in place. */
  Nested,
  /** A record that fills no slot: a library, or the end of the stream. */
  NoSlot,
}

/**
 * A cursor over the items in one record: the values of its members or elements, or a stream's records.
 * It allocates nothing, and reads only bytes that the index pass has checked.
 */
export class Slots {
  shape!: Shape;
  /** Where the first item starts, and where the last ends. */
  start = 0;
  end = 0;

  // The current item.
  kind = Item.NoSlot;
  item = -1;
  offset = 0;
  length = 0;
  /** The first member or element that the item fills, and how many. */
  slot = 0;
  filled = 0;
  primitive = Primitive.None;
  /** The record number of a nested item. */
  nested = -1;

  private record = -1;
  private stream = -1;
  private readonly bytes: Bytes;

  constructor(private readonly index: RecordIndex) {
    this.bytes = index.bytes;
  }

  open(record: number): this {
    const { index } = this;
    const offset = index.offset(record);
    const shape = index.shape(record);
    this.shape = shape;
    this.record = record;
    this.stream = -1;
    this.end = offset + index.length(record);
    this.start = index.valuesStart(record, shape, offset);
    this.moveBefore(0, this.start, 0);
    return this;
  }

  next(): boolean {
    const offset = this.offset + this.length;
    if (offset >= this.end) return false;
    this.item++;
    this.offset = offset;
    this.slot += this.filled;
    this.filled = 1;
    const { shape } = this;
    const primitive: Primitive = shape.kind === 'class' ? shape.bare[this.slot] : shape.element.primitive;
    if (primitive === Primitive.None) {
      this.readRecord(offset);
    } else {
      this.kind = Item.Bare;
      this.primitive = primitive;
      this.length = PRIMITIVE_WIDTHS[primitive] || primitiveLength(this.bytes, primitive, offset, this.end);
      this.filled = slotsFilledBy(shape, primitive, this.length);
    }
    return true;
  }

  /** Where a bare or boxed primitive's own bytes start. */
  get valueOffset(): number {
    return this.kind === Item.Boxed ? this.offset + HeadLength.Boxed : this.offset;
  }

  get referencedId(): number {
    return this.bytes.i32(this.offset + 1);
  }

  /** The record that the item is or refers to, or -1. */
  target(): number {
    if (this.kind === Item.Nested) return this.nested;
    if (this.kind !== Item.Reference) return -1;
    if (this.stream < 0) this.stream = this.index.streamOf(this.record);
    return this.index.referent(this.stream, this.referencedId, this.offset);
  }

  countItems(): number {
    this.seekOffset(this.end);
    return this.item + 1;
  }

  seekItem(item: number): boolean {
    if (item < this.item || item > this.item + 1) this.jump('items', item);
    while (this.item < item) if (!this.next()) return false;
    return true;
  }

  /** Moves to the item that fills `slot`. False where the record is cut short before it. */
  seekSlot(slot: number): boolean {
    if (slot < this.slot || slot > this.slot + this.filled) this.jump('slots', slot);
    while (this.slot + this.filled <= slot) if (!this.next()) return false;
    return true;
  }

  /** Moves to the last item that starts at or before `offset`. */
  seekOffset(offset: number): void {
    this.jump('offsets', offset);
    while (this.offset + this.length <= offset) if (!this.next()) return;
  }

  /** Moves to just before the target where all items have one width, and else to the last checkpoint before it. */
  private jump(by: 'items' | 'slots' | 'offsets', target: number): void {
    const width = packedWidth(this.shape);
    if (width > 0) {
      const wanted = by === 'offsets' ? Math.floor((target - this.start) / width) : target;
      const item = Math.max(0, Math.min(wanted, (this.end - this.start) / width - 1));
      this.moveBefore(item, this.start + item * width, item);
      return;
    }
    const checkpoints = this.index.checkpoints.get(this.record);
    let nearest = checkpoints?.lastUpTo(by, target) ?? -1;
    // The item at the last checkpoint may be the one that was damaged, or is not indexed yet.
    while (checkpoints && nearest >= 0 && checkpoints.offsets[nearest] >= this.end) nearest--;
    if (!checkpoints || nearest < 0) this.moveBefore(0, this.start, 0);
    else this.moveBefore(checkpoints.items[nearest], checkpoints.offsets[nearest], checkpoints.slots[nearest]);
  }

  private moveBefore(item: number, offset: number, slot: number): void {
    this.item = item - 1;
    this.offset = offset;
    this.slot = slot;
    this.length = 0;
    this.filled = 0;
    this.nested = this.record;
  }

  private readRecord(offset: number): void {
    const { bytes } = this;
    switch (bytes.u8(offset)) {
      case RecordType.MemberReference:
        return this.setItem(Item.Reference, HeadLength.Reference, 1);
      case RecordType.ObjectNull:
        return this.setItem(Item.Nulls, HeadLength.Null, 1);
      case RecordType.ObjectNullMultiple256:
        return this.setItem(Item.Nulls, HeadLength.FewNulls, bytes.u8(offset + 1));
      case RecordType.ObjectNullMultiple:
        return this.setItem(Item.Nulls, HeadLength.ManyNulls, bytes.i32(offset + 1));
      case RecordType.MemberPrimitiveTyped:
        this.primitive = bytes.u8(offset + 1);
        return this.setItem(
          Item.Boxed,
          HeadLength.Boxed + primitiveLength(bytes, this.primitive, offset + HeadLength.Boxed, this.end),
          1,
        );
      case RecordType.BinaryLibrary: {
        const name = prefixedText(bytes, offset + HeadLength.Library);
        return this.setItem(Item.NoSlot, name.offset + name.length - offset, 0);
      }
      case RecordType.CrossAppDomainAssembly:
        return this.setItem(Item.NoSlot, HeadLength.CrossAppDomainAssembly, 0);
      case RecordType.MessageEnd:
        return this.setItem(Item.NoSlot, HeadLength.MessageEnd, 0);
      default:
        this.nested = this.index.offsets.floor(offset, this.nested);
        return this.setItem(Item.Nested, this.index.length(this.nested), 1);
    }
  }

  private setItem(kind: Item, length: number, filled: number): void {
    this.kind = kind;
    this.length = length;
    this.filled = filled;
  }
}

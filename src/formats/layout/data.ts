import { lastAtMost } from '../../bytes/columns';
import type { Span } from '../../bytes/span';
import { bytesAt, missing, scalar } from '../../data/make';
import {
  type DataType,
  type Entry,
  type ListValue,
  NO_ID,
  type ObjectValue,
  type Value,
  type ValueBase,
} from '../../data/value';
import type { ListPart, ObjectPart } from './layout';
import { readNumber } from './numbers';
import type { Piece, Pieces } from './pieces';

/** The values of a file with a layout. Each field of each row has one, so the common kinds avoid object spreads. */
export class LayoutValues {
  constructor(
    private readonly pieces: Pieces,
    private readonly layer: number,
  ) {}

  of(whole: Piece): Value {
    const { pieces, layer } = this;
    const { bytes } = pieces;
    const piece = pieces.unwrap(whole);
    const { offset, length } = whole;
    if (!piece) return scalar(this.head(whole, whole.part.type), null);
    const { part } = piece;
    const { type } = part;
    if (part.kind === 'number') {
      const { form, value, ticks, exactTicks, note } = readNumber(bytes, part, piece.offset);
      const framingBytes = length - piece.length;
      return {
        kind: 'scalar',
        layer,
        offset,
        length,
        id: NO_ID,
        type,
        form,
        value,
        ticks,
        exactTicks,
        note,
        framingBytes,
      };
    }
    if (part.kind === 'text') {
      const span = pieces.text(part, piece);
      const content = { bytes, offset: span.offset, length: span.length, encoding: part.encoding };
      return { kind: 'text', layer, offset, length, id: NO_ID, type, content };
    }
    if (part.kind === 'list') return this.list(part, piece, this.head(whole, type));
    return part.kind === 'object' ? this.object(part, piece, whole) : this.unread(offset);
  }

  unread(offset: number): Value {
    return missing({ layer: this.layer, offset, length: 0 }, 'the layout stops before it');
  }

  private head({ offset, length }: Span, type: DataType): ValueBase {
    return { layer: this.layer, offset, length, id: NO_ID, type };
  }

  private object(part: ObjectPart, piece: Piece, { offset, length }: Span): ObjectValue {
    let known: (Piece | undefined)[] | undefined;
    const members = (): (Piece | undefined)[] => {
      known ??= this.pieces.members(part, piece);
      return known;
    };
    // A member whose condition is false has no bytes, and is placed where the next one starts.
    const startOf = (index: number): number => members().find((one, i) => one && i >= index)?.offset ?? offset + length;
    const at = (index: number): Value => {
      const member = members()[index];
      if (member) return this.of(member);
      if (index >= members().length) return this.unread(offset + length);
      return scalar(this.head({ offset: startOf(index), length: 0 }, part.members[index].part.type), null);
    };
    const indexAt = (target: number): number =>
      target < offset + length ? lastAtMost(members().length, startOf, target) : -1;
    return {
      kind: 'object',
      layer: this.layer,
      offset,
      length,
      id: NO_ID,
      type: part.type,
      names: part.names,
      at,
      indexAt,
    };
  }

  private list(part: ListPart, piece: Piece, head: ValueBase): Value {
    const items = this.pieces.items(part, piece);
    const { count, declared, start } = items;
    const { item } = part;
    const indexAt = (offset: number): number => (offset < piece.offset + piece.length ? items.indexAt(offset) : -1);
    const sequence = { ...head, count, lacking: declared - count, indexAt };
    if (part.shows === 'map' && item.kind === 'object') {
      const at = (index: number): Entry => {
        const pair = items.at(index);
        const keyAndValue = this.object(item, pair, pair);
        return { key: keyAndValue.at(0), value: keyAndValue.at(1), pair: { offset: pair.offset, length: pair.length } };
      };
      return { ...sequence, kind: 'map', at };
    }
    const columns = item.kind === 'object' && count === 0 ? item.names : undefined;
    const list: ListValue = {
      ...sequence,
      kind: 'list',
      isFlat: item.kind === 'number',
      itemBytes: item.kind === 'number' ? () => piece.offset + piece.length - start : undefined,
      columns,
      at: (index) => this.of(items.at(index)),
    };
    if (part.shows !== 'bytes' || count < declared) return list;
    return { ...bytesAt(head, this.pieces.bytes, { offset: start, length: count }), items: () => list };
  }
}

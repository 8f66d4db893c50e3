import type { Bytes } from '../../bytes/bytes';
import { lastAtMost } from '../../bytes/columns';
import type { Span } from '../../bytes/span';
import type { Extent, Extents } from './extents';
import { type FieldReference, holds, type ListPart, type ObjectPart, type Part, type TextPart } from './layout';
import { integerAt } from './numbers';
import { Counted, shownEnd, textEnd } from './texts';
import { ABSENT, Walker, type WalkerHost } from './walker';

/** One value in the bytes. */
export interface Piece<P extends Part = Part> extends Span {
  part: P;
  /** Its count, where an earlier member gives that. */
  given: number;
  extent?: Extent;
}

export interface Items {
  /** After any count. */
  start: number;
  /** Those that have been read, and those that the count promises. */
  count: number;
  declared: number;
  at(index: number): Piece;
  /** The last one that starts at or before `offset`, or -1. */
  indexAt(offset: number): number;
}

/** Finds the values inside a value, from the index for long ones and by a short walk for the rest. */
export class Pieces implements WalkerHost {
  /** Of the root's members, as far as the index has come. */
  rootOffsets: readonly number[] = [];
  private readonly rootValues = new Map<FieldReference, number>();
  /** A walk may need another, for a count that lies inside an earlier member. */
  private readonly spareWalkers: Walker[] = [];

  constructor(
    readonly bytes: Bytes,
    private readonly root: Part,
    private readonly extents: Extents,
  ) {}

  at<P extends Part>(part: P, offset: number, given = 0): Piece<P> {
    const isContainer = part.kind === 'list' || part.kind === 'object';
    const extent = isContainer ? this.extents.find(part, offset) : undefined;
    let end: number;
    if (extent) end = extent.end ?? this.extents.frontier;
    else if (part.width > 0) end = offset + part.width;
    else if (part.kind === 'optional')
      end = offset + 1 + (this.bytes.u8(offset) === 0 ? 0 : this.at(part.value, offset + 1, given).length);
    else {
      const walker = this.spareWalkers.pop() ?? new Walker(this.bytes, this);
      walker.start(part, offset, given).walk(Infinity);
      end = walker.offset;
      this.spareWalkers.push(walker);
    }
    return { part, offset, length: end - offset, given, extent };
  }

  /** The value of an optional, or absent for null. Anything else is itself. */
  unwrap(piece: Piece): Piece | undefined {
    const { part, offset, given } = piece;
    return part.kind !== 'optional'
      ? piece
      : this.bytes.u8(offset) === 0
        ? undefined
        : this.at(part.value, offset + 1, given);
  }

  /** Those that have been read. One whose condition is false is absent. */
  members(part: ObjectPart, { offset, extent }: Piece): (Piece | undefined)[] {
    const pieces: (Piece | undefined)[] = [];
    const offsets: number[] = [];
    for (let i = 0; i < (extent?.begun ?? part.members.length); i++) {
      const { part: child, condition, count } = part.members[i];
      const isPresent = !condition || holds(condition, this.valueOf(condition, part, offsets));
      const piece = isPresent ? this.at(child, offset, count ? this.valueOf(count, part, offsets) : 0) : undefined;
      pieces.push(piece);
      offsets.push(piece ? offset : ABSENT);
      offset += piece?.length ?? 0;
    }
    return pieces;
  }

  items({ item, length: rule }: ListPart, { offset, length, given, extent }: Piece): Items {
    const { start, count: counted } = new Counted().read(this.bytes, rule, offset, given);
    const end = offset + length;
    const count = extent?.begun ?? (counted < Infinity ? counted : this.countBetween(item, start, end));
    const declared = counted < Infinity ? counted : count;
    if (item.width > 0) {
      const indexAt = (at: number): number => Math.max(-1, Math.min(count - 1, Math.floor((at - start) / item.width)));
      return { start, count, declared, indexAt, at: (index) => this.at(item, start + index * item.width) };
    }
    const { items = [], starts = [] } = extent?.landmarks ?? {};
    let [near, piece]: [number, Piece | undefined] = [-1, undefined];
    const at = (index: number): Piece => {
      if (!piece || index < near || index > near + 1) {
        const landmark = lastAtMost(items.length, (i) => items[i], index);
        const first = items[landmark] ?? 0;
        if (!piece || index < near || near < first) [near, piece] = [first, this.at(item, starts[landmark] ?? start)];
      }
      for (; near < index; near++) piece = this.at(item, piece.offset + piece.length);
      return piece;
    };
    const indexAt = (target: number): number => {
      if (target < start || count === 0) return -1;
      let index = Math.min(count - 1, items[lastAtMost(starts.length, (i) => starts[i], target)] ?? 0);
      for (let here = at(index); index + 1 < count && here.offset + here.length <= target;) here = at(++index);
      return index;
    };
    return { start, count, declared, at, indexAt };
  }

  /** Where the characters are, without a prefix, a terminator or padding. */
  text(part: TextPart, { offset, given }: Piece): Span {
    const counted = new Counted().read(this.bytes, part.length, offset, given);
    return {
      offset: counted.start,
      length: shownEnd(this.bytes, part, counted.start, textEnd(this.bytes, part, counted)) - counted.start,
    };
  }

  valueOf(earlier: FieldReference, holder: ObjectPart, offsets: readonly number[]): number {
    if (!earlier.isInRoot || this.root.kind !== 'object') return this.numberIn(holder, offsets, earlier.path);
    let value = this.rootValues.get(earlier);
    if (value === undefined)
      this.rootValues.set(earlier, (value = this.numberIn(this.root, this.rootOffsets, earlier.path)));
    return value;
  }

  /** What is absent or null counts as 0. */
  private numberIn(holder: ObjectPart, offsets: readonly number[], path: number[]): number {
    const [{ part }, offset] = [holder.members[path[0]], offsets[path[0]]];
    if (offset === ABSENT) return 0;
    if (part.kind === 'number') return integerAt(this.bytes, part, offset);
    let piece = this.unwrap(this.at(part, offset));
    for (const position of path.slice(1)) {
      const member = piece?.part.kind === 'object' ? this.members(piece.part, piece)[position] : undefined;
      piece = member && this.unwrap(member);
    }
    return piece?.part.kind === 'number' ? integerAt(this.bytes, piece.part, piece.offset) : 0;
  }

  private countBetween(item: Part, start: number, end: number): number {
    let count = 0;
    for (let at = start; at < end; count++) at += this.at(item, at).length;
    return count;
  }
}

import type { Bytes } from '../../bytes/bytes';
import type { Span } from '../../bytes/span';
import { ChildCursor } from '../../decode/nested/child-cursor';
import type { Extent, SparseIndex } from '../../decode/nested/sparse-index';
import { type FieldReference, holds, type ListPart, type ObjectPart, type Part, type TextPart } from './layout';
import { integerAt } from './numbers';
import { Counted, shownEnd, textEnd } from './texts';
import { ABSENT, Walker, type WalkerHost } from './walker';

/** One value in the bytes. */
export interface Piece<P extends Part = Part> extends Span {
  part: P;
  /** Its count, where an earlier member gives that. */
  given: number;
  extent?: Extent<Part>;
}

export interface Items {
  /** After any count. */
  start: number;
  /** How many items have been read. */
  count: number;
  /** How many the list's count promises, which is more in a file that is cut short. */
  declared: number;
  at(index: number): Piece;
  /** The last one that starts at or before `offset`, or -1. */
  indexAt(offset: number): number;
}

/** Finds the values inside a value, from the index for long ones and by a short walk for the rest. */
export class Pieces implements WalkerHost {
  /** The offsets of the root's members, as far as the index has come. */
  rootOffsets: readonly number[] = [];
  private readonly rootValues = new Map<FieldReference, number>();
  /** A walk may need another, for a count that lies inside an earlier member. */
  private readonly spareWalkers: Walker[] = [];

  constructor(
    readonly bytes: Bytes,
    private readonly root: Part,
    private readonly index: SparseIndex<Part>,
  ) {}

  at<P extends Part>(part: P, offset: number, given = 0): Piece<P> {
    const isContainer = part.kind === 'list' || part.kind === 'object';
    const extent = isContainer ? this.index.find(part, offset) : undefined;
    const end = extent ? this.index.endOf(extent) : this.endOf(part, offset, given);
    return { part, offset, length: end - offset, given, extent };
  }

  /** For a value that is not in the index. */
  private endOf(part: Part, offset: number, given: number): number {
    if (part.width > 0) return offset + part.width;
    if (part.kind === 'optional') {
      const valueStart = offset + 1;
      const hasValue = this.bytes.u8(offset) !== 0;
      return hasValue ? valueStart + this.at(part.value, valueStart, given).length : valueStart;
    }
    const walker = this.spareWalkers.pop() ?? new Walker(this.bytes, this);
    walker.start(part, offset, given).walk(Infinity);
    this.spareWalkers.push(walker);
    return walker.offset;
  }

  /** The value of an optional, or absent for null. Anything else is itself. */
  unwrap(piece: Piece): Piece | undefined {
    const { part, offset, given } = piece;
    if (part.kind !== 'optional') return piece;
    return this.bytes.u8(offset) === 0 ? undefined : this.at(part.value, offset + 1, given);
  }

  /** The members that have been read. One whose condition is false is absent. */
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
    const cursor = new ChildCursor(start, count, (at) => this.at(item, at), extent?.checkpoints);
    return { start, count, declared, at: (index) => cursor.at(index), indexAt: (at) => cursor.indexAt(at) };
  }

  /** Where the characters are, without a prefix, a terminator or padding. */
  text(part: TextPart, { offset, given }: Piece): Span {
    const counted = new Counted().read(this.bytes, part.length, offset, given);
    const { start } = counted;
    const end = shownEnd(this.bytes, part, start, textEnd(this.bytes, part, counted));
    return { offset: start, length: end - start };
  }

  valueOf(field: FieldReference, parent: ObjectPart, offsets: readonly number[]): number {
    if (!field.isInRoot || this.root.kind !== 'object') return this.numberIn(parent, offsets, field.path);
    const known = this.rootValues.get(field);
    if (known !== undefined) return known;
    const value = this.numberIn(this.root, this.rootOffsets, field.path);
    this.rootValues.set(field, value);
    return value;
  }

  /** What is absent or null counts as 0. */
  private numberIn(parent: ObjectPart, offsets: readonly number[], path: number[]): number {
    const { part } = parent.members[path[0]];
    const offset = offsets[path[0]];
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

import type { Bytes } from '../../bytes/bytes';
import { count, plural } from '../../bytes/format';
import type { Extent, OpenContainer } from '../../decode/nested/sparse-index';
import { Damage, type Problem } from '../../decode/problems';
import { Primitive } from '../../dotnet/primitives';
import {
  type FieldReference,
  holds,
  type ListPart,
  type NumberPart,
  type ObjectPart,
  type Part,
  type TextPart,
} from './layout';
import { impossibility, numberLength } from './numbers';
import { Counted, isUtf8, shownEnd, terminatorWidth, textEnd } from './texts';

const MAX_DEPTH = 100_000;
/** How many nested values may start at one byte. More means that a type contains itself before any data. */
const MAX_SAME_START = 256;
/** Values that take no bytes could repeat without end. Any file may have this many, and more for each byte read. */
const MAX_EMPTIES = 10_000;
const MAX_EMPTIES_PER_BYTE = 4;

/** The offset of a member whose condition is false. */
export const ABSENT = -1;

/** Stands for `childStart` after `backOut` has dropped a child, since the start of the one before it was not kept. */
const UNKNOWN = -1;

/** An open list or object. */
export class OpenPart implements OpenContainer<Part> {
  type!: ListPart | ObjectPart;
  start = 0;
  /** How many members or items have been begun, and where the last of them starts. */
  begun = 0;
  childStart = 0;
  count = 0;
  /** How many containers around it start at the same byte. */
  sameStartDepth = 0;
  /** Where each of an object's members starts. */
  readonly offsets: number[] = [];
  extent?: Extent<Part> = undefined;
}

export interface WalkerHost {
  valueOf(field: FieldReference, parent: ObjectPart, offsets: readonly number[]): number;
  /** Only the walk that indexes has these, and only that one checks values. */
  noticed?(part: Part, problem: Problem): void;
  closed?(open: OpenPart, end: number): void;
}

/** Finds where values end, by a depth-first walk on an explicit stack, so that it can pause and nest deeply. */
export class Walker {
  offset = 0;
  depth = 0;
  /** Entries from `depth` on are spare. */
  readonly stack: OpenPart[] = [];
  private empties = 0;
  private refusal?: string = undefined;
  private readonly counted = new Counted();
  private readonly checksValues: boolean;

  constructor(
    private readonly bytes: Bytes,
    private readonly host: WalkerHost,
  ) {
    this.checksValues = host.noticed !== undefined;
  }

  start(part: Part, offset: number, given = 0): this {
    this.offset = offset;
    this.depth = 0;
    this.empties = 0;
    this.enter(part, given);
    return this;
  }

  /**
   * Returns true when the value has ended, or false once `offset` has reached `limit`. If it throws `Damage`, `offset`
   * is the start of the damaged value.
   */
  walk(limit: number): boolean {
    while (this.depth > 0) {
      const open = this.stack[this.depth - 1];
      const { type: part, begun } = open;
      if (begun === open.count || (open.count === Infinity && this.offset === this.bytes.length)) {
        this.close(open);
        continue;
      }
      open.childStart = this.offset;
      open.begun++;
      if (part.kind === 'list') this.enter(part.item, 0);
      else {
        const { part: child, condition, count: field } = part.members[begun];
        const isPresent = !condition || holds(condition, this.host.valueOf(condition, part, open.offsets));
        open.offsets[begun] = isPresent ? this.offset : ABSENT;
        if (isPresent) this.enter(child, field ? this.host.valueOf(field, part, open.offsets) : 0);
      }
      if (this.offset >= limit) return false;
    }
    return true;
  }

  /** After damage: drops the damaged value, and the containers around it of which nothing was read. */
  backOut(): void {
    const { stack } = this;
    // A Nullable's flag stands before its value, and goes with it.
    while (this.depth > 1 && stack[this.depth - 1].start === this.offset) {
      this.depth--;
      this.offset = stack[this.depth - 1].childStart;
    }
    if (this.depth === 0) return;
    stack[this.depth - 1].begun--;
    stack[this.depth - 1].childStart = UNKNOWN;
  }

  /** Makes the walk throw `Damage` with this reason at the next list or object. */
  refuse(reason: string): void {
    this.refusal = reason;
  }

  /** Moves `offset` only if it succeeds. */
  private enter(outer: Part, given: number): void {
    const { bytes } = this;
    let part = outer;
    let at = this.offset;
    if (part.kind === 'optional') {
      if (at === bytes.length)
        throw new Damage(at, 'Cut short: the data ends before the byte that says whether it has a value.');
      if (this.checksValues) this.checkFlag(part, at);
      const hasValue = bytes.u8(at) !== 0;
      at++;
      if (!hasValue) {
        this.offset = at;
        return;
      }
      part = part.value;
    }
    const mustBeRead = this.checksValues && part.isChecked;
    if (part.width > 0 && part.width <= bytes.length - at && !mustBeRead) this.offset = at + part.width;
    else if (part.kind === 'number') this.passNumber(part, at);
    else if (part.kind === 'text') this.passText(part, at, given);
    else if (part.kind === 'list') this.openList(part, at, given);
    else if (part.kind === 'object') this.push(part, at, at, part.members.length);
    else if (part.kind === 'fault') throw new Damage(at, part.message);
  }

  private passNumber(part: NumberPart, offset: number): void {
    const length = numberLength(this.bytes, part, offset);
    if (this.checksValues) {
      if (part.primitive === Primitive.Boolean) this.checkFlag(part, offset);
      const fault = impossibility(this.bytes, part, offset);
      if (fault) throw new Damage(offset, fault);
    }
    this.offset = offset + length;
  }

  private checkFlag(part: Part, offset: number): void {
    const byte = this.bytes.u8(offset);
    if (byte > 1)
      this.host.noticed?.(part, {
        offset,
        severity: 'warning',
        message: `A bool is ${byte} here, where BinaryWriter writes 0 or 1.`,
      });
  }

  private passText(part: TextPart, offset: number, given: number): void {
    const { bytes } = this;
    const counted = this.counted.read(bytes, part.length, offset, given);
    const end = textEnd(bytes, part, counted);
    const whole = end + terminatorWidth(part);
    if (
      this.checksValues &&
      part.encoding === 'utf8' &&
      !isUtf8(bytes, counted.start, shownEnd(bytes, part, counted.start, end))
    )
      this.host.noticed?.(part, { offset, severity: 'warning', message: 'Its text is not UTF-8.' });
    else if (this.checksValues && whole > end && !bytes.isZero(end, whole))
      this.host.noticed?.(part, { offset: end, severity: 'warning', message: 'No zero follows its text.' });
    if (whole === offset) this.countEmpty();
    this.offset = whole;
  }

  private openList(part: ListPart, offset: number, given: number): void {
    const { item } = part;
    const { start, count: items } = this.counted.read(this.bytes, part.length, offset, given);
    const left = this.bytes.length - start;
    // This is reported but not thrown, since a file that was cut off still has its first items.
    if (items !== Infinity && items * item.minWidth > left) {
      const message = `Its count is ${count(items)}, and each item takes ${item.width ? '' : 'at least '}${plural(item.minWidth, 'byte')}, but ${plural(left, 'byte is', 'bytes are')} left.`;
      this.host.noticed?.(part, { offset, severity: 'error', message });
    }
    const open = this.push(part, offset, start, items);
    if (item.width === 0 || (this.checksValues && item.isChecked)) return;
    // Items of one width that need no check are skipped all at once.
    open.begun = Math.min(items, Math.floor(left / item.width));
    this.offset += open.begun * item.width;
  }

  private push(part: ListPart | ObjectPart, start: number, content: number, children: number): OpenPart {
    const parent = this.depth > 0 ? this.stack[this.depth - 1] : undefined;
    const sameStartDepth = parent?.start === start ? parent.sameStartDepth + 1 : 0;
    if (sameStartDepth > MAX_SAME_START)
      throw new Damage(start, `${part.type.simpleName} contains itself, and no byte is read in between.`);
    if (this.refusal) throw new Damage(start, this.refusal);
    if (this.depth === MAX_DEPTH) throw new Damage(start, `Values are nested more than ${count(MAX_DEPTH)} deep.`);
    if (this.checksValues && this.empties > MAX_EMPTIES + MAX_EMPTIES_PER_BYTE * start) throw tooManyEmpties(start);
    if (this.depth === this.stack.length) this.stack.push(new OpenPart());
    const open = this.stack[this.depth];
    this.depth++;
    open.type = part;
    open.start = start;
    open.begun = 0;
    open.childStart = content;
    this.offset = content;
    open.count = children;
    open.sameStartDepth = sameStartDepth;
    open.extent = undefined;
    return open;
  }

  private close(open: OpenPart): void {
    if (open.start === this.offset) this.empties++;
    this.depth--;
    this.host.closed?.(open, this.offset);
  }

  private countEmpty(): void {
    this.empties++;
    if (this.empties > MAX_EMPTIES + MAX_EMPTIES_PER_BYTE * this.offset && this.checksValues)
      throw tooManyEmpties(this.offset);
  }
}

function tooManyEmpties(offset: number): Damage {
  return new Damage(
    offset,
    `It takes no bytes, like more than ${count(MAX_EMPTIES)} values before it, so reading would not end.`,
  );
}

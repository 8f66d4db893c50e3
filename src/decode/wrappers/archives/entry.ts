import type { Bytes } from '../../../bytes/bytes';
import { endOf, type Span } from '../../../bytes/span';
import type { Progress } from '../../../bytes/task';
import type { Problems } from '../../problems';

/** One named value in an archive. */
export interface Entry {
  name: string;
  /** Where its bytes are stored, in their order. */
  extents: Span[];
  isDeflated?: boolean;
  crc?: number;
  /** Why it cannot be looked into, as a clause. */
  unreadable?: string;
}

/** A file that keeps named values apart from one another, perhaps in pieces. */
export interface Archive {
  /** Its name as a wrapper. */
  name: string;
  magic: string;
  /** What the bytes outside the listed entries are. */
  ownBytes: string;
  /** Whether entries in no known format have rows too. */
  listsAll: boolean;
  /** Throws `Damage` where it cannot go on at all. */
  entries(bytes: Bytes, problems: Problems): Iterable<Entry | Progress>;
}

/** Appends a span, and merges it into the last one if it starts where that ends. */
export function extend(extents: Span[], offset: number, length: number): void {
  const last = extents.at(-1);
  if (last && endOf(last) === offset) last.length += length;
  else if (length > 0) extents.push({ offset, length });
}

/** The part [from, from + length) of the bytes that `extents` hold. It is shorter where they end. */
export function within(extents: Span[], from: number, length: number): Span[] {
  const part: Span[] = [];
  for (let i = 0; i < extents.length && length > 0; i++) {
    const taken = Math.min(length, extents[i].length - from);
    if (taken > 0) extend(part, extents[i].offset + from, taken);
    length -= Math.max(0, taken);
    from = Math.max(0, from - extents[i].length);
  }
  return part;
}

export function lengthOf(extents: Span[]): number {
  return extents.reduce((sum, { length }) => sum + length, 0);
}

/** Where each extent starts, in the bytes that they hold together. */
export function startsOf(extents: Span[]): number[] {
  const starts: number[] = [];
  let total = 0;
  for (const { length } of extents) {
    starts.push(total);
    total += length;
  }
  return starts;
}

/** A copy of the bytes; the caller bounds their length. */
export function gather(bytes: Bytes, extents: Span[]): Uint8Array {
  const data = new Uint8Array(lengthOf(extents));
  let filled = 0;
  for (const { offset, length } of extents) {
    data.set(bytes.peek(offset, length), filled);
    filled += length;
  }
  return data;
}

// Sorts rows with a radix sort, which unlike the built-in sort can pause. Every cell first becomes a double, its key.
import { progress, type Task } from '../../bytes/task';
import { compareText } from '../text';
import type { Scalar } from '../value';
import { compareRounded, foldedText, magnitudeOf, mayBeRounded, Rank, rankOf } from './order';
import { type Column, isRowPause, type Table } from './table';

const LABEL = 'Sorting';
/** Where the progress bar stands in each phase. Reading the cells takes most of the time. */
const PROGRESS_AFTER_READING = 0.8;
const PROGRESS_IN_RADIX_PASSES = 0.85;
const PROGRESS_IN_TIES = 0.9;
const ITEMS_PER_PAUSE = 1 << 14;

const DIGIT_BITS = 11;
const RADIX = 1 << DIGIT_BITS;
const SIGN_BIT = 0x80000000;
/** Fewer items than this are sorted by comparison. */
const MIN_RADIX_ITEMS = 200;
/**
 * A UTF-16 unit plus one takes 17 bits, where 0 stands for the end of the text. Three of them fit in a double exactly.
 */
const UNIT_RANGE = 2 ** 17;
const UNITS_IN_KEY = 3;

/** `rows` in the order of one column. Equal cells keep their order, and empty ones come last either way. */
export function* sortRows(table: Table, rows: Int32Array, column: Column, isDescending: boolean): Task<Int32Array> {
  const sign = isDescending ? -1 : 1;
  const keys = new Float64Array(rows.length);
  const ranks = new Uint8Array(rows.length);
  const isRounded = new Uint8Array(rows.length);
  const texts: string[] = [];
  const counts = [0, 0, 0];
  for (let i = 0; i < rows.length; i++) {
    const cell = table.cell(rows[i], column);
    const magnitude = magnitudeOf(cell);
    const rank = rankOf(cell, magnitude);
    ranks[i] = rank;
    counts[rank]++;
    if (rank === Rank.Text) {
      // Until the texts are sorted, the key of one is its index in `texts`.
      keys[i] = texts.length;
      texts.push(foldedText(cell));
    } else {
      // Adding 0 turns -0 into 0, whose bits differ.
      keys[i] = sign * magnitude + 0;
    }
    if (rank === Rank.Number && cell?.kind === 'scalar' && mayBeRounded(cell)) isRounded[i] = 1;
    if (isRowPause(i)) yield progress(LABEL, i * PROGRESS_AFTER_READING, rows.length);
  }
  const groups = groupByRank(ranks, counts);
  const [numbers, textual, empty] = groups;

  yield* sortByKey(numbers, keys);
  for (const ties of runsOfEqualKeys(numbers, keys)) {
    if (!ties.some((i) => isRounded[i])) continue;
    const exact = new Map<number, Scalar>();
    for (const i of ties) {
      const cell = table.cell(rows[i], column);
      exact.set(i, cell?.kind === 'scalar' ? cell.value : null);
    }
    ties.sort((a, b) => sign * compareRounded(exact.get(a) ?? null, exact.get(b) ?? null) || a - b);
    if (ties.length > MIN_RADIX_ITEMS || isRowPause(ties[0])) yield progress(LABEL, PROGRESS_IN_TIES, 1);
  }
  const textIndices = Int32Array.from(keys);
  yield* sortByText(textual, keys, (i) => texts[textIndices[i]], sign);

  const sorted = new Int32Array(rows.length);
  let filled = 0;
  for (const group of isDescending ? [textual, numbers, empty] : groups) {
    for (let i = 0; i < group.length; i++) sorted[filled++] = rows[group[i]];
  }
  return sorted;
}

/** For each rank, the indices that have it. `counts` says how many those are. */
function groupByRank(ranks: Uint8Array, counts: number[]): Int32Array[] {
  const groups = counts.map((total) => new Int32Array(total));
  const filled = counts.map(() => 0);
  for (let i = 0; i < ranks.length; i++) {
    const rank = ranks[i];
    groups[rank][filled[rank]++] = i;
  }
  return groups;
}

/**
 * A most-significant-digit radix sort: by the first few characters, and then by the next few among the items that agree
 * so far. It overwrites `keys`.
 */
function* sortByText(all: Int32Array, keys: Float64Array, textOf: (item: number) => string, sign: number): Task<void> {
  const pending = [{ items: all, from: 0 }];
  let itemsSincePause = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { items, from } = next;
    if (items.length < MIN_RADIX_ITEMS) {
      items.sort((a, b) => sign * compareText(textOf(a), textOf(b)) || a - b);
    } else {
      let isAnyLonger = false;
      for (let i = 0; i < items.length; i++) {
        const text = textOf(items[i]);
        keys[items[i]] = sign * keyOfText(text, from);
        isAnyLonger ||= text.length > from + UNITS_IN_KEY;
      }
      yield* sortByKey(items, keys);
      if (isAnyLonger) {
        for (const ties of runsOfEqualKeys(items, keys)) pending.push({ items: ties, from: from + UNITS_IN_KEY });
      }
    }
    itemsSincePause += items.length;
    if (itemsSincePause < ITEMS_PER_PAUSE) continue;
    itemsSincePause = 0;
    yield progress(LABEL, PROGRESS_IN_TIES, 1);
  }
}

function keyOfText(text: string, from: number): number {
  let key = 0;
  for (let at = from; at < from + UNITS_IN_KEY; at++) {
    key = key * UNIT_RANGE + (at < text.length ? text.charCodeAt(at) + 1 : 0);
  }
  return key;
}

function* runsOfEqualKeys(items: Int32Array, keys: Float64Array): Generator<Int32Array> {
  let start = 0;
  for (let end = 1; end <= items.length; end++) {
    if (end < items.length && keys[items[end]] === keys[items[start]]) continue;
    if (end - start > 1) yield items.subarray(start, end);
    start = end;
  }
}

/** Items, each with the low and the high half of its key. */
type KeyedItems = Record<'items' | 'low' | 'high', Int32Array>;

function newKeyedItems(total: number): KeyedItems {
  return { items: new Int32Array(total), low: new Int32Array(total), high: new Int32Array(total) };
}

/** A least-significant-digit radix sort, which is stable, on the bits of each item's key. */
function* sortByKey(items: Int32Array, keys: Float64Array): Task<void> {
  const bits = new DataView(new ArrayBuffer(8));
  const total = items.length;
  let from = newKeyedItems(total);
  let to = newKeyedItems(total);
  // The bits in which any two keys differ. A digit with none of them needs no pass.
  const differing = { low: 0, high: 0 };
  for (let i = 0; i < total; i++) {
    bits.setFloat64(0, keys[items[i]]);
    // Doubles sort as unsigned integers once a negative one has all of its bits flipped, and any other its sign bit.
    const flip = bits.getInt32(0) >> 31;
    from.items[i] = items[i];
    from.high[i] = bits.getInt32(0) ^ (flip | SIGN_BIT);
    from.low[i] = bits.getInt32(4) ^ flip;
    differing.high |= from.high[i] ^ from.high[0];
    differing.low |= from.low[i] ^ from.low[0];
  }
  for (const half of ['low', 'high'] as const) {
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (((differing[half] >>> shift) & (RADIX - 1)) === 0) continue;
      countingSort(from, to, from[half], shift);
      const sorted = to;
      to = from;
      from = sorted;
      if (total > ITEMS_PER_PAUSE) yield progress(LABEL, PROGRESS_IN_RADIX_PASSES, 1);
    }
  }
  items.set(from.items);
}

/** One pass, by the digit at `shift` in `halves`. */
function countingSort(from: KeyedItems, to: KeyedItems, halves: Int32Array, shift: number): void {
  const starts = new Int32Array(RADIX + 1);
  for (let i = 0; i < halves.length; i++) starts[((halves[i] >>> shift) & (RADIX - 1)) + 1]++;
  for (let digit = 1; digit < RADIX; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < halves.length; i++) {
    const at = starts[(halves[i] >>> shift) & (RADIX - 1)]++;
    to.items[at] = from.items[i];
    to.low[at] = from.low[i];
    to.high[at] = from.high[i];
  }
}

import { progress, type Task } from '../../bytes/task';
import { compareRounded, compareText, foldedText, magnitudeOf, mayBeRounded, Rank, rankOf } from './order';
import { type Column, isRowPause, type Table } from './table';

const LABEL = 'Sorting';
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** Fewer items than this are sorted by comparison. */
const FEW = 200;
/** This many UTF-16 units make one exact double. */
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
    const rank = (ranks[i] = rankOf(cell, magnitude));
    counts[rank]++;
    // A text's key is its place in `texts` until its turn comes.
    keys[i] = rank === Rank.Text ? texts.push(foldedText(cell)) - 1 : sign * magnitude + 0;
    if (rank === Rank.Number && cell?.kind === 'scalar' && mayBeRounded(cell)) isRounded[i] = 1;
    if (isRowPause(i)) yield progress(LABEL, i, rows.length * 1.25);
  }
  const groups = counts.map((total) => new Int32Array(total));
  counts.fill(0);
  ranks.forEach((rank, i) => (groups[rank][counts[rank]++] = i));
  const [numbers, words, empty] = groups;

  yield* sortByKey(numbers, keys);
  for (const ties of runsOfEqualKeys(numbers, keys)) {
    if (!ties.some((i) => isRounded[i])) continue;
    const exact = new Map(
      Array.from(ties, (i, _, cell = table.cell(rows[i], column)) => [i, cell?.kind === 'scalar' ? cell.value : null]),
    );
    ties.sort((a, b) => sign * compareRounded(exact.get(a) ?? null, exact.get(b) ?? null) || a - b);
    if (ties.length > FEW || isRowPause(ties[0])) yield progress(LABEL, 0.9, 1);
  }
  const textAt = Int32Array.from(keys);
  yield* sortByText(words, keys, (i) => texts[textAt[i]], sign);

  const sorted = new Int32Array(rows.length);
  let filled = 0;
  for (const group of isDescending ? [words, numbers, empty] : groups)
    for (let i = 0; i < group.length; i++) sorted[filled++] = rows[group[i]];
  return sorted;
}

/** By a few characters at a time, and again among the items that agree so far. `keys` is for its own use. */
function* sortByText(all: Int32Array, keys: Float64Array, textOf: (item: number) => string, sign: number): Task<void> {
  const pending = [{ items: all, from: 0 }];
  for (let next, work = 0; (next = pending.pop());) {
    const { items, from } = next;
    if (items.length < FEW) items.sort((a, b) => sign * compareText(textOf(a), textOf(b)) || a - b);
    else {
      let goesOn = false;
      for (let i = 0; i < items.length; i++) {
        const words = textOf(items[i]);
        let key = 0;
        for (let at = from; at < from + UNITS_IN_KEY; at++)
          key = key * 2 ** 17 + (at < words.length ? words.charCodeAt(at) + 1 : 0);
        keys[items[i]] = sign * key;
        goesOn ||= words.length > from + UNITS_IN_KEY;
      }
      yield* sortByKey(items, keys);
      if (goesOn)
        for (const ties of runsOfEqualKeys(items, keys)) pending.push({ items: ties, from: from + UNITS_IN_KEY });
    }
    if ((work += items.length) < 1 << 14) continue;
    work = 0;
    yield progress(LABEL, 0.9, 1);
  }
}

function* runsOfEqualKeys(items: Int32Array, keys: Float64Array): Generator<Int32Array> {
  for (let start = 0, end = 1; end <= items.length; end++) {
    if (end < items.length && keys[items[end]] === keys[items[start]]) continue;
    if (end - start > 1) yield items.subarray(start, end);
    start = end;
  }
}

/** A stable radix sort on the bits of each item's key. */
function* sortByKey(items: Int32Array, keys: Float64Array): Task<void> {
  const bits = new DataView(new ArrayBuffer(8));
  const total = items.length;
  let [from, to] = [0, 1].map(() => ({
    items: new Int32Array(total),
    low: new Int32Array(total),
    high: new Int32Array(total),
  }));
  const differing = { low: 0, high: 0 };
  for (let i = 0; i < total; i++) {
    bits.setFloat64(0, keys[(from.items[i] = items[i])]);
    // The bits of a negative number count downwards.
    const flip = bits.getInt32(0) >> 31;
    differing.high |= (from.high[i] = bits.getInt32(0) ^ (flip | 0x80000000)) ^ from.high[0];
    differing.low |= (from.low[i] = bits.getInt32(4) ^ flip) ^ from.low[0];
  }
  for (const half of ['low', 'high'] as const) {
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      if (((differing[half] >>> shift) & (DIGITS - 1)) === 0) continue;
      distribute(from, to, from[half], shift);
      [from, to] = [to, from];
      if (total > 1 << 14) yield progress(LABEL, 0.85, 1);
    }
  }
  items.set(from.items);
}

type Keyed = Record<'items' | 'low' | 'high', Int32Array>;

function distribute(from: Keyed, to: Keyed, words: Int32Array, shift: number): void {
  const starts = new Int32Array(DIGITS + 1);
  for (let i = 0; i < words.length; i++) starts[((words[i] >>> shift) & (DIGITS - 1)) + 1]++;
  for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
  for (let i = 0; i < words.length; i++) {
    const at = starts[(words[i] >>> shift) & (DIGITS - 1)]++;
    to.items[at] = from.items[i];
    to.low[at] = from.low[i];
    to.high[at] = from.high[i];
  }
}

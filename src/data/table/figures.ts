import { progress, type Task } from '../../bytes/task';
import { isNull } from '../children';
import { addExact, type Exact, exactOf, scaledText } from '../digits';
import { preview } from '../previews';
import { compareText } from '../text';
import type { ScalarValue, Value } from '../value';
import { compareRounded, foldedText, isSized, magnitudeOf, mayBeRounded, Rank, rankOf } from './order';
import { type Column, isRowPause, type Table } from './table';

/** A double is good for this many digits. Any further ones in a sum would show only the errors of rounding. */
const SUM_DIGITS = 15;

/** The summary statistics of one column, over the rows that are shown. */
export interface Figures {
  /** The cells that are not empty, and those that are. */
  count: number;
  empty: number;
  /** Those that a damaged file has lost, which count as neither. */
  missing: number;
  min?: Extreme;
  max?: Extreme;
  /** Of its numbers; exact unless there are floats among them. */
  sum?: string;
}

export interface Extreme {
  text: string;
  row: number;
}

interface Ranked {
  row: number;
  cell: Value;
  magnitude: number;
  folded: string;
}

/** With no `rows`, over all of them. */
export function* figuresOf(table: Table, rows: Int32Array | undefined, column: Column): Task<Figures> {
  const total = rows?.length ?? table.count;
  const sum = new Sum();
  let min: Ranked | undefined;
  let max: Ranked | undefined;
  let filled = 0;
  let missing = 0;
  for (let i = 0; i < total; i++) {
    if (isRowPause(i)) yield progress('Adding up', i, total);
    const row = rows?.[i] ?? i;
    const cell = table.cell(row, column);
    const isLost = (cell ?? table.valueOfRow(row)).kind === 'missing';
    if (isLost) missing++;
    if (!cell || isNull(cell) || isLost) continue;
    filled++;
    if (cell.kind !== 'scalar' && cell.kind !== 'text' && !isSized(cell)) continue;
    if (cell.kind === 'scalar') sum.add(cell);
    const magnitude = magnitudeOf(cell);
    const rank = rankOf(cell, magnitude);
    if (rank === Rank.Empty) continue;
    const ranked = { row, cell, magnitude, folded: rank === Rank.Text ? foldedText(cell) : '' };
    if (!min || compare(ranked, min) < 0) min = ranked;
    if (!max || compare(ranked, max) > 0) max = ranked;
  }
  const extreme = (one?: Ranked): Extreme | undefined => one && { text: preview(one.cell, 0), row: one.row };
  return {
    count: filled,
    empty: total - filled - missing,
    missing,
    min: extreme(min),
    max: extreme(max),
    sum: sum.text(),
  };
}

function compare(a: Ranked, b: Ranked): number {
  const isText = Number.isNaN(a.magnitude);
  const otherIsText = Number.isNaN(b.magnitude);
  if (isText || otherIsText) return Number(isText) - Number(otherIsText) || compareText(a.folded, b.folded);
  if (a.magnitude !== b.magnitude) return a.magnitude - b.magnitude;
  if (a.cell.kind !== 'scalar' || b.cell.kind !== 'scalar') return 0;
  return mayBeRounded(a.cell) || mayBeRounded(b.cell) ? compareRounded(a.cell.value, b.cell.value) : 0;
}

class Sum {
  private exact?: Exact;
  private float?: number;
  /** What rounding has taken from `float`: this is Neumaier's compensated summation. */
  private compensation = 0;

  add({ form, value }: ScalarValue): void {
    if (form === 'float') {
      const before = this.float ?? 0;
      const term = Number(value);
      this.float = before + term;
      this.compensation += Math.abs(before) >= Math.abs(term) ? before - this.float + term : term - this.float + before;
    } else if (form === 'integer' || form === 'digits') {
      const term = typeof value === 'string' ? exactOf(value) : { units: BigInt(value ?? 0), scale: 0 };
      if (term) this.exact = this.exact ? addExact(this.exact, term) : term;
    }
  }

  text(): string | undefined {
    const exact = this.exact && scaledText(this.exact.units, this.exact.scale);
    if (this.float === undefined) return exact;
    // An infinite term makes the compensation NaN.
    const total = this.float + (this.compensation || 0) + Number(exact ?? 0);
    return String(Number(total.toPrecision(SUM_DIGITS)));
  }
}

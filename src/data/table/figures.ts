import { progress, type Task } from '../../bytes/task';
import { isNull } from '../children';
import { addExact, type Exact, exactOf, scaledText } from '../digits';
import { preview } from '../previews';
import type { ScalarValue, Value } from '../value';
import { compareRounded, compareText, foldedText, isSized, magnitudeOf, mayBeRounded, Rank, rankOf } from './order';
import { type Column, isRowPause, type Table } from './table';

/** Of one column, over the rows that are shown. */
export interface Figures {
  /** The cells that are not empty, and those that are. */
  count: number;
  empty: number;
  /** Those that a damaged file has lost, which count as neither. */
  missing: number;
  least?: Extreme;
  greatest?: Extreme;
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
  let [least, greatest]: (Ranked | undefined)[] = [];
  let [filled, missing] = [0, 0];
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
    if (!least || compare(ranked, least) < 0) least = ranked;
    if (!greatest || compare(ranked, greatest) > 0) greatest = ranked;
  }
  const extreme = (one?: Ranked): Extreme | undefined => one && { text: preview(one.cell, 0), row: one.row };
  return {
    count: filled,
    empty: total - filled - missing,
    missing,
    least: extreme(least),
    greatest: extreme(greatest),
    sum: sum.text(),
  };
}

function compare(a: Ranked, b: Ranked): number {
  const [isText, otherIsText] = [Number.isNaN(a.magnitude), Number.isNaN(b.magnitude)];
  if (isText || otherIsText) return Number(isText) - Number(otherIsText) || compareText(a.folded, b.folded);
  if (a.magnitude !== b.magnitude) return a.magnitude - b.magnitude;
  if (a.cell.kind !== 'scalar' || b.cell.kind !== 'scalar') return 0;
  return mayBeRounded(a.cell) || mayBeRounded(b.cell) ? compareRounded(a.cell.value, b.cell.value) : 0;
}

class Sum {
  private exact?: Exact;
  private float?: number;
  /** What rounding has taken from `float`, by Neumaier's method. */
  private lost = 0;

  add({ form, value }: ScalarValue): void {
    if (form === 'float') {
      const [before, term] = [this.float ?? 0, Number(value)];
      this.float = before + term;
      this.lost += Math.abs(before) >= Math.abs(term) ? before - this.float + term : term - this.float + before;
    } else if (form === 'integer' || form === 'digits') {
      const term = typeof value === 'string' ? exactOf(value) : { units: BigInt(value ?? 0), scale: 0 };
      if (term) this.exact = this.exact ? addExact(this.exact, term) : term;
    }
  }

  text(): string | undefined {
    const exact = this.exact && scaledText(this.exact.units, this.exact.scale);
    if (this.float === undefined) return exact;
    return String(Number((this.float + (this.lost || 0) + Number(exact ?? 0)).toPrecision(15)));
  }
}

import { quote } from '../../bytes/format';
import { isNull } from '../children';
import { compareText } from '../text';
import { NO_ID, type ScalarValue, type Value } from '../value';
import { FilterError, MAX_QUOTED_LENGTH, unquoted } from './filter-syntax';
import { compareRounded, isSized, magnitudeOf, mayBeRounded } from './order';
import { cellText, isEmpty, shownScalar } from './table';
import { timeComparer } from './time-literal';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/;
const GROUPED_NUMBER = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const DURATION = /^(-?)(?:(\d+)\.)?(\d+):(\d+)(?::(\d+(?:\.\d+)?))?$/;
const TICKS_PER_SECOND = 1e7;

/** The value on the right of a comparison, which is read as whatever kind each cell is. */
export class Literal {
  readonly isNull: boolean;
  private readonly lowerCase: string;
  /** Without separators of thousands. */
  private readonly digits: string;
  private readonly number: number;
  private readonly ticks: number;
  private readonly compareTime?: (cellTime: string) => number;

  /** `text` has any quotes that were typed. */
  constructor(private readonly text: string) {
    this.isNull = text.toLowerCase() === 'null';
    this.lowerCase = unquoted(text).toLowerCase();
    this.digits = GROUPED_NUMBER.test(this.lowerCase) ? this.lowerCase.replaceAll(',', '') : this.lowerCase;
    this.number = NUMBER.test(this.digits) ? Number(this.digits) : NaN;
    this.ticks = durationTicks(this.lowerCase);
    this.compareTime = timeComparer(this.lowerCase);
  }

  /**
   * Compares a cell with the literal: below 0, 0 or above 0; NaN for a cell with no value; absent for one of another
   * kind.
   */
  orderOf(cell: Value | undefined): number | undefined {
    if (this.isNull) return isEmpty(cell) ? 0 : NaN;
    if (!cell || isNull(cell) || cell.kind === 'missing') return NaN;
    if (isSized(cell)) return Number.isNaN(this.number) ? undefined : magnitudeOf(cell) - this.number;
    if (cell.kind !== 'scalar') return this.orderOfText(cell);
    switch (cell.form) {
      case 'integer':
      case 'float':
      case 'digits':
        return this.orderOfNumber(cell);
      case 'time':
        return this.compareTime?.(String(cell.value));
      case 'duration':
        return Number.isNaN(this.ticks) ? undefined : (cell.ticks ?? NaN) - this.ticks;
      case 'flag':
        return this.lowerCase === 'true' || this.lowerCase === 'false' ? this.orderOfText(cell) : undefined;
      default:
        return this.orderOfText(cell);
    }
  }

  /** Says why a cell of another kind cannot be compared with it. */
  mismatchWith(cell: Value, title: string): FilterError {
    if (cell.kind !== 'scalar')
      return new FilterError(
        `${title} holds lists, which compare by their count. To look inside, write ${title} ~ ${this.text}.`,
      );
    const typed = quote(unquoted(this.text), MAX_QUOTED_LENGTH);
    const example = shownScalar(cell);
    if (cell.form === 'flag') return new FilterError(`${title} holds true or false, and ${typed} is neither.`);
    if (cell.form === 'integer' && cell.note)
      return new FilterError(`No row has ${typed} in ${title}, which holds numbers with names, such as ${example}.`);
    // Only an enum is a number with a record of its own.
    if (cell.form === 'integer' && cell.id !== NO_ID)
      return new FilterError(
        `${title} is an enum, and the file holds its numbers but not names such as ${typed}. Write ${title} = ${example}, for example.`,
      );
    const kind = cell.form === 'time' || cell.form === 'duration' ? `${cell.form}s` : 'numbers';
    return new FilterError(`${title} holds ${kind}, such as ${example}, and ${typed} is not one.`);
  }

  private orderOfText(cell: Value): number {
    return compareText(cellText(cell).toLowerCase(), this.lowerCase);
  }

  private orderOfNumber(cell: ScalarValue): number | undefined {
    if (Number.isNaN(this.number)) {
      // NaN and Infinity are typed as words, and so is an enum's name.
      const texts = [cellText(cell), cell.note, shownScalar(cell)];
      return texts.some((text) => text?.toLowerCase() === this.lowerCase) ? 0 : undefined;
    }
    const difference = Number(cell.value) - this.number;
    return difference === 0 && mayBeRounded(cell) ? compareRounded(cell.value, this.digits) : difference;
  }
}

/** NaN for text that is no duration. */
function durationTicks(text: string): number {
  const [, minus, days = 0, hours, minutes, seconds = 0] = DURATION.exec(text) ?? [];
  const total = (Number(days) * 24 + Number(hours)) * 3600 + Number(minutes) * 60 + Number(seconds);
  return Math.round(total * TICKS_PER_SECOND) * (minus ? -1 : 1);
}

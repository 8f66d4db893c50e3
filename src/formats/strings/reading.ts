import { lastAtMost } from '../../bytes/columns';
import { unitSize } from '../../bytes/encodings';
import { mixHash } from '../../bytes/hash-table';
import { endOf, type Span } from '../../bytes/span';
import type { Form } from '../../decode/string-forms';
import { type Candidate, CLEAN, isSure } from './candidate';
import { BIT } from './characters';
import { gapCost, linkWeight } from './choose';
import { eachLooseRun } from './loose-text';
import type { TextWindow } from './text-window';

/** A run of pixels repeats one chance match many times, so a repeat proves less than its first occurrence. */
const REPEAT_SHARE = 1 / 8;
/** Numbers and machine code seldom give a run of text this heavy. */
export const PLAIN_TEXT = 20 * BIT;

/** A string in a sample, with its place in the input. */
export interface Sighting extends Span {
  candidate: Candidate;
  /** Later readings score the candidate anew. */
  isSure: boolean;
  gap: number;
  /** The four bytes before it, as an Int32. */
  number: number;
  isZeroNext: boolean;
  /** What it adds to the reading. */
  merit: number;
}

/** A sample read in some forms. */
export class Reading {
  readonly strings: Sighting[] = [];
  readonly pieces: { window: TextWindow; range: [from: number, to: number]; chosen: Candidate[] }[] = [];
  merit = 0;
  private readonly texts = new Set<number>();
  private knownLeftovers?: Leftover[];

  constructor(readonly forms: Form[]) {}

  /** Where the last string ends in the input. */
  get end(): number {
    return this.strings.length > 0 ? endOf(this.strings[this.strings.length - 1]) : 0;
  }

  add(window: TextWindow, range: [number, number], chosen: Candidate[], lastEnd: number): void {
    this.pieces.push({ window, range, chosen });
    chosen.forEach((candidate, i) => {
      const { start, end } = candidate;
      const gap = start - (i > 0 ? chosen[i - 1].end : lastEnd);
      const link = i > 0 ? linkWeight(window, chosen[i - 1], candidate) : -gapCost(gap);
      const merit = (candidate.score + link) * this.shareOf(candidate, window.data);
      this.merit += merit;
      this.strings.push({
        candidate,
        isSure: isSure(candidate),
        offset: window.base + start,
        length: end - start,
        gap,
        number: start < 4 ? -1 : window.view.getInt32(start - 4, true),
        isZeroNext: !window.data[end],
        merit,
      });
    });
  }

  /** The plain text that it does not explain. Latin text in either UTF-16 is found as little-endian. */
  get leftovers(): Leftover[] {
    if (this.knownLeftovers) return this.knownLeftovers;
    const leftovers: Leftover[] = [];
    const narrow = this.forms[0].encoding === 'windows1252' ? 'windows1252' : 'utf8';
    for (const { window, range, chosen } of this.pieces) {
      for (const text of [window.in(narrow), window.in('utf16le')]) {
        eachLooseRun([text], chosen, range, PLAIN_TEXT, (start, end) => {
          if (text.unit === 1 || window.data[start + 3] === 0)
            leftovers.push({ window, start, end, unit: text.unit, runs: Math.ceil((end - start) / 128) });
        });
      }
    }
    return (this.knownLeftovers = leftovers);
  }

  /** How much of a string's score counts as evidence. */
  private shareOf({ form, weight, textStart, textEnd }: Candidate, data: Uint8Array): number {
    if (unitSize(form.encoding) === 1 && isStriped(data, textStart, textEnd)) return 0;
    const text = mixHash(mixHash(mixHash(1, weight), textEnd - textStart), data[textStart]) >> 1;
    if (this.texts.has(text)) return REPEAT_SHARE;
    this.texts.add(text);
    return 1;
  }
}

/** A run of text that a reading leaves over. */
export interface Leftover {
  window: TextWindow;
  start: number;
  end: number;
  unit: number;
  /** Long text counts as several runs. */
  runs: number;
}

/** Whether every other byte is the same, as the high bytes of 16-bit numbers are. */
function isStriped(data: Uint8Array, from: number, to: number): boolean {
  const length = Math.min(to - from, 32);
  let stripes = 0;
  for (let i = from + 2; i < from + length; i++) if (data[i] === data[i - 2] && data[i] !== data[i - 1]) stripes++;
  return length >= 6 && stripes > 0.35 * length;
}

/** Strings that are cut out of one long run of text explain nothing: any text can be cut so. */
export function explainedRuns(strings: Sighting[]): number {
  return strings.filter(
    ({ candidate, merit }) =>
      candidate.weight >= PLAIN_TEXT && (merit > 2 * BIT || (merit !== 0 && candidate.before < CLEAN)),
  ).length;
}

export function sureStrings({ strings }: Pick<Reading, 'strings'>): Sighting[] {
  return strings.filter((one) => one.isSure);
}

/** Those of `strings` of which `others` cover less than half. */
export function outside(strings: Sighting[], others: Sighting[]): Sighting[] {
  return strings.filter((one) => {
    let covered = 0;
    let i = lastAtMost(others.length, (index) => others[index].offset, endOf(one) - 1);
    for (; i >= 0 && endOf(others[i]) > one.offset; i--)
      covered += Math.min(endOf(one), endOf(others[i])) - Math.max(one.offset, others[i].offset);
    return covered < (one.candidate.textEnd - one.candidate.textStart) >> 1;
  });
}

// Finds the period of rows that hold strings: the cycle of fixed distances from each string to the next.
// Each run of neighbouring strings is tried as one period, and scored by how far it predicts the strings after it.
import { Bytes } from '../../../bytes/bytes';
import { decodeText } from '../../../bytes/encodings';
import { sliceSource } from '../../../bytes/source';
import type { Task } from '../../../bytes/task';
import { damageIn } from '../../../decode/problems';
import { GAP } from '../../../decode/segments';
import { type Form, formNamed } from '../../../decode/string-forms';
import { StringsFile } from '../../strings';
import { textPart } from '../csharp/layout-rules';
import type { TextPart } from '../layout';
import { Counted, terminatorWidth, textEnd } from '../texts';

export const BINARY_WRITER = '7bit-bytes-utf8';
const JAVA = 'u16be-bytes-utf8';
export const MAX_STRINGS_PER_ROW = 24;
const SAMPLE_BYTES = 1 << 16;
const MAX_CHECKED_CHARACTERS = SAMPLE_BYTES / 4;
/** Where string detection fails, each of this many offsets is tried as the start of a string. */
const MAX_TRIED_OFFSETS = 1 << 13;
/** How many of the first strings are tried as the start of a period. */
const MAX_ANCHORS = 300;
/** With its prefix. Shorter ones are no evidence: any zero can pass for an empty string. */
const MIN_STRING_BYTES = 3;
/** A period that leads to the last strings must also span this share of the searched bytes. */
const MIN_COVERAGE = 0.25;
const NOT_TEXT = /[^\t\n\r\P{Cc}]|\ufffd/u;

export interface RowPeriod {
  form: Form;
  /** The distance from the end of each string to the start of the next. */
  gaps: number[];
  /** The offset of a string that is followed by the first of the gaps. */
  anchor: number;
  /** The end of the string at an offset, or -1 where none is. */
  endOf(offset: number): number;
}

interface Candidate extends Pick<RowPeriod, 'gaps' | 'anchor'> {
  score: number;
  /** It leads from string to string up to the end of the searched bytes. */
  reachesEnd: boolean;
}

function stringEnds(bytes: Bytes, part: TextPart): RowPeriod['endOf'] {
  const counted = new Counted();
  return (offset) => {
    if (offset >= bytes.length) return -1;
    let end = -1;
    const damage = damageIn(() => {
      end = textEnd(bytes, part, counted.read(bytes, part.length, offset, 0));
    });
    if (damage) return -1;
    const head = bytes.peek(counted.start, Math.min(end - counted.start, SAMPLE_BYTES));
    const isAscii = part.encoding === 'utf8' && head.every((byte) => byte >= 0x20 && byte < 0x7f);
    const isText = isAscii || !NOT_TEXT.test(decodeText(head, part.encoding).slice(0, MAX_CHECKED_CHARACTERS));
    return isText ? end + terminatorWidth(part) : -1;
  };
}

/** The best period for each of three string forms: BinaryWriter's, Java's, and the one that detection chooses. */
export function* rowPeriodsIn(bytes: Bytes): Task<RowPeriod[]> {
  const sample = new Bytes(sliceSource(bytes.source, 0, Math.min(bytes.length, SAMPLE_BYTES)));
  const periods: RowPeriod[] = [];
  for (const named of [BINARY_WRITER, JAVA, undefined]) {
    const decoding = new StringsFile({ bytes: sample, form: named });
    const form = formNamed((yield* decoding.chooseForms())[0]?.name ?? named ?? '');
    if (!form || (!named && [BINARY_WRITER, JAVA].includes(form.name))) continue;
    yield* decoding.index();
    const { segments } = decoding;
    const endOf = stringEnds(bytes, textPart({ isBigEndian: false, encoding: 'utf8', form: form.name }, {}));
    const starts = Array.from({ length: segments.count }, (_, i) => i).flatMap((i) =>
      segments.tag(i) === GAP ? [] : segments.startOf(i),
    );
    const validStarts = starts.filter((start) => endOf(start) >= 0);
    let period = bestPeriod(validStarts, endOf, sample.length);
    if (named && !period?.reachesEnd) {
      const limit = Math.min(bytes.length, MAX_TRIED_OFFSETS);
      period = bestPeriod(possibleStarts(endOf, limit), endOf, limit) ?? period;
    }
    if (period) periods.push({ ...period, form, endOf });
  }
  return periods;
}

/** Finds strings that are too short to be detected by themselves. Only a period among them shows that they are real. */
function possibleStarts(endOf: RowPeriod['endOf'], limit: number): number[] {
  const starts: number[] = [];
  let at = 0;
  while (at < limit) {
    const end = endOf(at);
    if (end - at >= MIN_STRING_BYTES) {
      starts.push(at);
      at = end;
    } else {
      at++;
    }
  }
  return starts;
}

/** Prefers a period that reaches the end, then one that predicts more strings with fewer gaps. */
function bestPeriod(starts: number[], endOf: RowPeriod['endOf'], limit: number): Candidate | undefined {
  const proven = new Set<string>();
  let best: Candidate | undefined;
  for (const [first, anchor] of starts.slice(0, MAX_ANCHORS).entries()) {
    const gaps: number[] = [];
    for (let last = first; last + 1 < starts.length && gaps.length < MAX_STRINGS_PER_ROW; last++) {
      const gap = starts[last + 1] - endOf(starts[last]);
      if (gap < 0) break;
      gaps.push(gap);
      const key = cycleKey(gaps);
      if (proven.has(key)) continue;
      const { strings, longStrings, lastEnd } = follow({ gaps, anchor, endOf }, limit);
      // The gaps were taken from the first period, and a second can be chance.
      const unconvincing = 2 * gaps.length;
      if (strings <= unconvincing) continue;
      const reachesEnd = lastEnd >= (starts.at(-2) ?? 0) && lastEnd - anchor >= MIN_COVERAGE * limit;
      if (reachesEnd) proven.add(key);
      const score = longStrings - unconvincing + (reachesEnd ? limit : 0);
      if (score > (best?.score ?? 0)) best = { gaps: [...gaps], anchor, score, reachesEnd };
    }
  }
  return best;
}

/** The same for every rotation of the gaps. */
function cycleKey(gaps: number[]): string {
  const rotations = gaps.map((_, i) => [...gaps.slice(i), ...gaps.slice(0, i)].join());
  return rotations.sort()[0];
}

/** Goes from the anchor for as long as each gap leads to another string. */
function follow(
  { gaps, anchor, endOf }: Omit<RowPeriod, 'form'>,
  limit: number,
): { strings: number; longStrings: number; lastEnd: number } {
  let strings = 0;
  let longStrings = 0;
  let lastEnd = anchor;
  let at = anchor;
  while (lastEnd < limit) {
    const end = endOf(at);
    if (end < 0) break;
    lastEnd = end;
    if (end - at >= MIN_STRING_BYTES) longStrings++;
    at = end + gaps[strings % gaps.length];
    strings++;
  }
  return { strings, longStrings, lastEnd };
}

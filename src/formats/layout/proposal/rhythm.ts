// The pattern that rows repeat: their strings, and the fixed distances between those.
import { Bytes } from '../../../bytes/bytes';
import { decodeText } from '../../../bytes/encodings';
import { sliceSource } from '../../../bytes/source';
import type { Task } from '../../../bytes/task';
import { damageIn } from '../../../decode/problems';
import { GAP } from '../../../decode/segments';
import { StringsFile } from '../../strings';
import { textPart } from '../csharp/layout-rules';
import type { TextPart } from '../layout';
import { Counted, terminatorWidth, textEnd } from '../texts';

export const BINARY_WRITER = '7bit-bytes-utf8';
const JAVA = 'u16be-bytes-utf8';
export const MAX_STRINGS = 24;
const SAMPLE_BYTES = 1 << 16;
const TRIED_BYTES = 1 << 13;
const WINDOWS = 300;
const MAX_WIDTH = 512;
const WIDTH_SAMPLE = 1 << 15;
/** Bytes must be this much more predictable in columns than without. */
const MIN_GAIN = 0.95;
const PRIOR_ROWS = 24;
const RANDOM_BITS = 7;
const CHANCE_BITS = 128;
const NOT_TEXT = /[^\t\n\r\P{Cc}]|\ufffd/u;

export interface Rhythm {
  form: string;
  /** The distance from the end of each string to the start of the next. */
  gaps: number[];
  /** Where one string starts that has the first of the gaps after it. */
  anchor: number;
  /** The end of the string at an offset, or -1 where none is. */
  endOf(offset: number): number;
}

type Candidate = Pick<Rhythm, 'gaps' | 'anchor'> & { score: number; isWhole: boolean };

function stringEnds(bytes: Bytes, part: TextPart): Rhythm['endOf'] {
  const counted = new Counted();
  return (offset) => {
    let end = -1;
    if (
      offset >= bytes.length ||
      damageIn(() => (end = textEnd(bytes, part, counted.read(bytes, part.length, offset, 0))))
    )
      return -1;
    const head = bytes.peek(counted.start, Math.min(end - counted.start, SAMPLE_BYTES));
    const isPlain = part.encoding === 'utf8' && head.every((byte) => byte >= 0x20 && byte < 0x7f);
    return isPlain || !NOT_TEXT.test(decodeText(head, part.encoding).slice(0, SAMPLE_BYTES / 4))
      ? end + terminatorWidth(part)
      : -1;
  };
}

/** In BinaryWriter's form, in Java's, and in the one that the strings seem to have. */
export function* rhythmsIn(bytes: Bytes): Task<Rhythm[]> {
  const sample = new Bytes(sliceSource(bytes.source, 0, Math.min(bytes.length, SAMPLE_BYTES)));
  const rhythms: Rhythm[] = [];
  for (const named of [BINARY_WRITER, JAVA, undefined]) {
    const decoding = new StringsFile({ bytes: sample, form: named });
    const form = (yield* decoding.chooseForms())[0]?.name ?? named;
    if (!form || (!named && [BINARY_WRITER, JAVA].includes(form))) continue;
    yield* decoding.index();
    const { segments } = decoding;
    const endOf = stringEnds(bytes, textPart({ isBigEndian: false, encoding: 'utf8', form }, {}));
    const starts = Array.from({ length: segments.count }, (_, i) => i).flatMap((i) =>
      segments.tag(i) === GAP ? [] : segments.startOf(i),
    );
    const detected = longestRhythm(
      starts.filter((start) => endOf(start) >= 0),
      endOf,
      sample.length,
    );
    const limit = Math.min(bytes.length, TRIED_BYTES);
    const rhythm =
      detected?.isWhole || !named ? detected : (longestRhythm(possibleStarts(endOf, limit), endOf, limit) ?? detected);
    if (rhythm) rhythms.push({ ...rhythm, form, endOf });
  }
  return rhythms;
}

/** For strings too short to be detected by themselves. Their rhythm is the evidence. */
function possibleStarts(endOf: Rhythm['endOf'], limit: number): number[] {
  const starts: number[] = [];
  for (let at = 0; at < limit;) {
    const end = endOf(at);
    if (end > at + 2) starts.push(at);
    at = end > at + 2 ? end : at + 1;
  }
  return starts;
}

/** Each run of strings suggests gaps. The right ones lead from string to string to the end, past the most. */
function longestRhythm(starts: number[], endOf: Rhythm['endOf'], limit: number): Candidate | undefined {
  const proven = new Set<string>();
  let best: Candidate | undefined;
  for (const [first, anchor] of starts.slice(0, WINDOWS).entries()) {
    const gaps: number[] = [];
    for (let last = first; last + 1 < starts.length && gaps.length < MAX_STRINGS; last++) {
      const gap = starts[last + 1] - endOf(starts[last]);
      if (gap < 0) break;
      gaps.push(gap);
      const key = gaps.map((_, i) => [...gaps.slice(i), ...gaps.slice(0, i)].join()).sort()[0];
      if (proven.has(key)) continue;
      let [strings, filled, reach] = [0, 0, anchor];
      for (let at = anchor, end; reach < limit && (end = endOf(at)) >= 0; at = end + gaps[strings++ % gaps.length]) {
        reach = end;
        // Any zero can pass for an empty string.
        if (end - at > 2) filled++;
      }
      if (strings <= 2 * gaps.length) continue;
      const isWhole = reach >= (starts.at(-2) ?? 0) && 4 * (reach - anchor) >= limit;
      if (isWhole) proven.add(key);
      const score = filled - 2 * gaps.length + (isWhole ? limit : 0);
      if (score > (best?.score ?? 0)) best = { gaps: [...gaps], anchor, score, isWhole };
    }
  }
  return best;
}

/** The width of rows without strings: the one under which each column's bytes are cheapest to predict. */
export function rowWidthIn(bytes: Bytes): number | undefined {
  const sample = bytes.slice(0, WIDTH_SAMPLE);
  const [seen, shares] = [new Int32Array(256), new Float64Array(256)];
  for (const byte of sample) shares[byte] += 1 / sample.length;
  const surprises = shares.map((share) => -Math.log2(share));
  // A column starts from the shares of the whole file, and learns its own where that pays.
  function cost(width: number): number {
    let bits = 0;
    for (let column = 0; column < width; column++) {
      let [learnt, unlearnt] = [0, 0];
      seen.fill(0);
      for (let at = column, rows = 0; at < sample.length; at += width, rows++) {
        const byte = sample[at];
        learnt += Math.log2((rows + PRIOR_ROWS) / (seen[byte]++ + PRIOR_ROWS * shares[byte]));
        unlearnt += surprises[byte];
      }
      bits += 1 + Math.min(learnt, unlearnt);
    }
    return bits;
  }
  const costs = Array.from({ length: Math.min(MAX_WIDTH, sample.length >> 2) }, (_, i) => cost(i + 1));
  const least = Math.min(...costs);
  // Among bytes that are otherwise random, as those of Guids are, one steady column is no chance.
  const isSteady = costs[0] > RANDOM_BITS * sample.length && least < costs[0] - CHANCE_BITS;
  return least < MIN_GAIN * costs[0] || isSteady ? costs.indexOf(least) + 1 : undefined;
}

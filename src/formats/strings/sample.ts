// Picks the blocks of the input on which forms are tried, since trying every form on a large file would be too slow.
// One sample is spread evenly; the other takes the blocks with the most words.
import type { Bytes } from '../../bytes/bytes';
import { isPause, progress, type Task } from '../../bytes/task';
import { type Form, FORMS } from '../../decode/string-forms';
import type { Candidate } from './candidate';
import { pairWeights } from './characters';
import { LOOK_AHEAD, Proposer } from './propose';
import { MIN_PLAIN_TEXT, Reading } from './reading';
import { bestStrings, encodingsOf, LOOK_BEHIND, mergeByStart } from './scanner';
import { TextWindow } from './text-window';

const BLOCK_BYTES = 1 << 12;
const SAMPLED_BLOCKS = 32;
/** Names and headers stand at the start of a file. */
const OPENING_BLOCKS = 4;
/** The ranking of blocks is cut back to the best whenever it grows beyond this, to bound its memory. */
const MAX_RANKED_BLOCKS = 1024;
/** `isPause` counts small items. A block is as much work as this many. */
const ITEMS_PER_BLOCK = 128;

/** Consecutive blocks, in one window. */
interface Piece {
  window: TextWindow;
  range: [from: number, to: number];
  proposed: Map<Form, Candidate[]>;
}

/** Some blocks of the input, on which forms are tried. */
export class Sample {
  readonly length: number;
  private readonly pieces: Piece[] = [];

  constructor(bytes: Bytes, blocks: number[]) {
    let first = 0;
    for (let i = 0; i < blocks.length; i++) {
      if (blocks[i + 1] === blocks[i] + 1) continue;
      const from = blocks[first] * BLOCK_BYTES;
      const to = Math.min(bytes.length, (blocks[i] + 1) * BLOCK_BYTES);
      const window = new TextWindow(bytes).load(from - LOOK_BEHIND, to + LOOK_AHEAD);
      this.pieces.push({ window, range: [from - window.base, to - window.base], proposed: new Map() });
      first = i + 1;
    }
    this.length = this.pieces.reduce((sum, { range: [from, to] }) => sum + to - from, 0);
  }

  read(forms: Form[]): Reading {
    const reading = new Reading(forms);
    for (const piece of this.pieces) {
      const { window } = piece;
      // A long string may reach into this piece, or through it.
      const from = Math.max(piece.range[0], reading.end - window.base);
      const to = piece.range[1];
      if (from >= to) continue;
      const proposed = mergeByStart(forms.map((form) => this.candidates(piece, form)));
      const candidates = from > piece.range[0] ? proposed.filter(({ start }) => start >= from) : proposed;
      const context = { window, encodings: encodingsOf(window, forms), rivals: encodingsOf(window, FORMS) };
      // The bytes between two pieces are unread, so they do not count as one long gap.
      const lastEnd = Math.max(reading.end - window.base, -BLOCK_BYTES);
      reading.add(window, [from, to], bestStrings(candidates, context, [from, to], lastEnd), lastEnd);
    }
    return reading;
  }

  private candidates({ window, range, proposed }: Piece, form: Form): Candidate[] {
    let candidates = proposed.get(form);
    if (!candidates) {
      candidates = new Proposer(window, form).between(...range);
      proposed.set(form, candidates);
    }
    return candidates;
  }
}

/** All of a small input. Of a larger one its start, its end and an even spread between. */
export function evenSample(bytes: Bytes): Sample {
  const blocks = Math.ceil(bytes.length / BLOCK_BYTES);
  const step = Math.max(1, (blocks - OPENING_BLOCKS) / (SAMPLED_BLOCKS - OPENING_BLOCKS));
  const blockAt = (i: number): number =>
    i < OPENING_BLOCKS ? i : OPENING_BLOCKS - 1 + Math.round((i + 1 - OPENING_BLOCKS) * step);
  return new Sample(
    bytes,
    Array.from({ length: Math.min(blocks, SAMPLED_BLOCKS) }, (_, i) => blockAt(i)),
  );
}

interface RankedBlock {
  block: number;
  words: number;
}

function wordiestOf(ranked: RankedBlock[]): RankedBlock[] {
  return ranked.sort((a, b) => b.words - a.words).slice(0, SAMPLED_BLOCKS);
}

/** The blocks with the most words: an even sample can miss a small table of strings in a large file. */
export function* wordiestSample(bytes: Bytes): Task<Sample> {
  const blocks = Math.ceil(bytes.length / BLOCK_BYTES);
  let ranked: RankedBlock[] = [];
  for (let block = 0; block < blocks; block++) {
    const words = wordsIn(bytes.peek(block * BLOCK_BYTES, BLOCK_BYTES));
    if (words > 0) ranked.push({ block, words });
    if (ranked.length > MAX_RANKED_BLOCKS) ranked = wordiestOf(ranked);
    if (isPause((block + 1) * ITEMS_PER_BLOCK - 1)) yield progress('Looking for text', block, blocks);
  }
  const wordiest = wordiestOf(ranked).map(({ block }) => block);
  return new Sample(
    bytes,
    wordiest.sort((a, b) => a - b),
  );
}

/** Counts runs of plain ASCII text, passing over the zeros of UTF-16. */
function wordsIn(data: Uint8Array): number {
  const pairs = pairWeights();
  let words = 0;
  let weight = 0;
  let previous = 0;
  for (let i = 0; i < data.length; i++) {
    const byte = data[i];
    if (byte === 0 && data[i - 1] !== 0) continue;
    const sum = Math.max(0, weight + pairs[(previous << 8) | byte]);
    if (weight < MIN_PLAIN_TEXT && sum >= MIN_PLAIN_TEXT) words++;
    weight = byte < 0x20 || byte > 0x7e ? 0 : sum;
    previous = byte;
  }
  return words;
}

import type { Bytes } from '../../bytes/bytes';
import { isPause, progress, type Task } from '../../bytes/task';
import { type Form, FORMS } from '../../decode/string-forms';
import type { Candidate } from './candidate';
import { pairWeights } from './characters';
import { LOOK_AHEAD, Proposer } from './propose';
import { PLAIN_TEXT, Reading } from './reading';
import { bestReading, encodingsOf, LOOK_BEHIND, merged } from './scanner';
import { TextWindow } from './text-window';

const BLOCK = 1 << 12;
const SAMPLED_BLOCKS = 32;
/** Names and headers stand at the start of a file. */
const OPENING_BLOCKS = 4;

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
    for (let i = 0, first = 0; i < blocks.length; i++) {
      if (blocks[i + 1] === blocks[i] + 1) continue;
      const [from, to] = [blocks[first] * BLOCK, Math.min(bytes.length, (blocks[i] + 1) * BLOCK)];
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
      const [from, to] = [Math.max(piece.range[0], reading.end - window.base), piece.range[1]];
      if (from >= to) continue;
      const proposed = merged(forms.map((form) => this.candidates(piece, form)));
      const candidates = from > piece.range[0] ? proposed.filter(({ start }) => start >= from) : proposed;
      const context = { window, encodings: encodingsOf(window, forms), rivals: encodingsOf(window, FORMS) };
      const lastEnd = Math.max(reading.end - window.base, -BLOCK);
      reading.add(window, [from, to], bestReading(candidates, context, [from, to], lastEnd), lastEnd);
    }
    return reading;
  }

  private candidates({ window, range, proposed }: Piece, form: Form): Candidate[] {
    let candidates = proposed.get(form);
    if (!candidates) proposed.set(form, (candidates = new Proposer(window, form).between(...range)));
    return candidates;
  }
}

/** All of a small input. Of a larger one its start, its end and an even spread between. */
export function evenSample(bytes: Bytes): Sample {
  const blocks = Math.ceil(bytes.length / BLOCK);
  const step = Math.max(1, (blocks - OPENING_BLOCKS) / (SAMPLED_BLOCKS - OPENING_BLOCKS));
  const blockAt = (i: number): number =>
    i < OPENING_BLOCKS ? i : OPENING_BLOCKS - 1 + Math.round((i + 1 - OPENING_BLOCKS) * step);
  return new Sample(
    bytes,
    Array.from({ length: Math.min(blocks, SAMPLED_BLOCKS) }, (_, i) => blockAt(i)),
  );
}

/** The blocks with the most words: an even sample can miss a small table of strings in a large file. */
export function* wordiestSample(bytes: Bytes): Task<Sample> {
  const blocks = Math.ceil(bytes.length / BLOCK);
  let best: { block: number; words: number }[] = [];
  const trim = (): void => void (best = best.sort((a, b) => b.words - a.words).slice(0, SAMPLED_BLOCKS));
  for (let block = 0; block < blocks; block++) {
    const words = wordsIn(bytes.peek(block * BLOCK, BLOCK));
    if (words > 0 && best.push({ block, words }) > 1024) trim();
    if (isPause(block * 128 + 127)) yield progress('Looking for text', block, blocks);
  }
  trim();
  return new Sample(
    bytes,
    best.map(({ block }) => block).sort((a, b) => a - b),
  );
}

/** Counts runs of plain ASCII text, passing over the zeros of UTF-16. */
function wordsIn(data: Uint8Array): number {
  const pairs = pairWeights();
  let words = 0;
  for (let i = 0, weight = 0, previous = 0; i < data.length; i++) {
    const byte = data[i];
    if (byte === 0 && data[i - 1] !== 0) continue;
    const sum = Math.max(0, weight + pairs[(previous << 8) | byte]);
    if (weight < PLAIN_TEXT && sum >= PLAIN_TEXT) words++;
    weight = byte < 0x20 || byte > 0x7e ? 0 : sum;
    previous = byte;
  }
  return words;
}

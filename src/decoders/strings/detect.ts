import type { Bytes } from '../../bytes/bytes';
import { unitSize } from '../../bytes/encodings';
import { mixHash } from '../../bytes/hash-table';
import { isPause, progress, type Task } from '../../bytes/task';
import { type Form, FORMS, isWellKnown } from './forms';
import { type Found, StringScanner } from './scanner';
import { isWordByte } from './weights';

export interface Verdict {
  form: Form;
  /** Forms that read the same strings. */
  equivalent: Form[];
  /** Forms that explain as much text, but cut it differently. */
  rivals: Form[];
  /** Whether the rivals leave gaps that a writer hardly would. */
  isClear: boolean;
}

interface Evidence {
  form: Form;
  strings: number;
  textWeight: number;
  surplus: number;
  /** Strings that follow another directly, or after whole 32-bit values. */
  tidiness: number;
  fingerprint: number;
}

const BLOCK = 1 << 12;
const SAMPLED_BLOCKS = 32;
/** In tenths of a bit: noise reaches this about once in a million files. */
const CONVINCING = 260;
/** By chance, about one run of text in a hundred follows a byte that equals its length. */
const SHARE_OF_TEXT = 0.1;
/** Forms this close in the text that they explain both fit. */
const TIE = 0.98;

/** The form that the input uses, or nothing where no form is convincing. */
export function* detectForm(bytes: Bytes): Task<Verdict | undefined> {
  const blocks = Math.ceil(bytes.length / BLOCK);
  const spread = Array.from({ length: Math.min(blocks, SAMPLED_BLOCKS) }, (_, i) =>
    Math.floor((i * blocks) / Math.min(blocks, SAMPLED_BLOCKS)),
  );
  const verdict = yield* judge(bytes, spread);
  // An even sample can miss a small table of strings in a large file.
  return verdict ?? (blocks > SAMPLED_BLOCKS ? yield* judge(bytes, yield* wordiestBlocks(bytes, blocks)) : undefined);
}

function* judge(bytes: Bytes, blocks: number[]): Task<Verdict | undefined> {
  const all: Evidence[] = [];
  const sampled = Math.min(bytes.length, blocks.length * BLOCK);
  for (const unit of [1, 2]) {
    // Where 8-bit text fills half the bytes, no UTF-16 reading can explain more.
    if (all.some((one) => one.textWeight > 10 * sampled)) break;
    for (const form of FORMS.filter(({ encoding }) => unitSize(encoding) === unit)) {
      // A terminated form finds no string that its plain twin, just before it, does not.
      if (!form.terminated || all[all.length - 1].surplus > 0) all.push(gather(bytes, form, blocks));
      yield progress('Trying string forms', all.length, FORMS.length);
    }
  }
  const runs = blocks.reduce((sum, block) => sum + textRuns(bytes.peek(block * BLOCK, BLOCK)), 0);
  if (!all.some((one) => one.surplus >= CONVINCING && one.strings >= runs * SHARE_OF_TEXT)) return undefined;
  const plausible = all.filter((one) => one.surplus > 0);
  const most = Math.max(...plausible.map((one) => one.textWeight));
  // A zero before a prefix may be the prefix's or the last number's. The gaps that each reading leaves decide.
  const [best, ...others] = plausible
    .filter((one) => one.textWeight >= most * TIE)
    .sort(
      (a, b) =>
        b.tidiness - a.tidiness || Number(isWellKnown(b.form)) - Number(isWellKnown(a.form)) || b.surplus - a.surplus,
    );
  const isSame = (one: Evidence): boolean =>
    one.fingerprint === best.fingerprint ||
    (framesAlike(one.form, best.form) && Math.abs(one.textWeight / best.textWeight - 1) < 0.005);
  return {
    form: best.form,
    equivalent: others.filter(isSame).map((one) => one.form),
    rivals: others
      .filter((one) => !isSame(one) && best.form.name !== `${one.form.name}-nul` && one.textWeight >= best.textWeight)
      .map((one) => one.form),
    isClear: others.every((one) => isSame(one) || one.tidiness < 0.8 * best.tidiness),
  };
}

/** Such forms differ only on long strings or on characters beyond ASCII. */
function framesAlike(a: Form, b: Form): boolean {
  return (
    a.prefix.width <= 1 &&
    b.prefix.width <= 1 &&
    a.terminated === b.terminated &&
    unitSize(a.encoding) === unitSize(b.encoding)
  );
}

function gather(bytes: Bytes, form: Form, blocks: number[]): Evidence {
  const evidence = { form, strings: 0, textWeight: 0, surplus: 0, tidiness: 0, fingerprint: 0 };
  const isWide = unitSize(form.encoding) === 2;
  let lastUnits = 0;
  const count = ({ offset, end, gap, units, textWeight, surplus }: Found): void => {
    // In plain text, each printable "length" leads straight to another.
    const mayBePlainText =
      gap === 0 && units !== lastUnits && end - offset === units + 1 && units >= 0x20 && units < 0x7f;
    lastUnits = units;
    // Tables of small integers are full of what look like one or two characters, and noise of what looks like Han.
    if (units < 3 || (isWide && gap > 0 && textWeight < 12 * units)) return;
    evidence.strings += Math.ceil(units / BLOCK); // As `textRuns` counts a long one.
    evidence.textWeight += textWeight;
    evidence.surplus += mayBePlainText ? 0 : Math.max(0, gap === 0 ? surplus : surplus - 40);
    evidence.tidiness += gap === 0 ? 2 : gap % 4 === 0 ? 1 : 0;
    if (surplus > 100) evidence.fingerprint = mixHash(mixHash(evidence.fingerprint, offset), end + textWeight);
  };
  let scanner: StringScanner | undefined;
  for (const block of blocks) {
    if (!scanner || scanner.offset < block * BLOCK) scanner = new StringScanner(bytes, form, block * BLOCK, count);
    if (scanner.offset < (block + 1) * BLOCK) scanner.scanTo(Math.min(bytes.length, (block + 1) * BLOCK));
  }
  return evidence;
}

/** Counts runs of at least ten word characters, passing over the zeros of UTF-16. */
function textRuns(data: Uint8Array): number {
  let runs = 0;
  for (let i = 0, length = 0; i < data.length; i++) {
    if (isWordByte(data[i])) runs += ++length === 10 ? 1 : 0;
    else if (data[i] !== 0 || data[i - 1] === 0) length = 0;
  }
  return runs;
}

function* wordiestBlocks(bytes: Bytes, blocks: number): Task<number[]> {
  let best: { block: number; runs: number }[] = [];
  const trim = (): void => void (best = best.sort((a, b) => b.runs - a.runs).slice(0, SAMPLED_BLOCKS));
  for (let block = 0; block < blocks; block++) {
    const runs = textRuns(bytes.peek(block * BLOCK, BLOCK));
    if (runs > 0 && best.push({ block, runs }) > 1024) trim();
    if (isPause(block * 128 + 127)) yield progress('Looking for text', block, blocks);
  }
  trim();
  return best.map(({ block }) => block).sort((a, b) => a - b);
}

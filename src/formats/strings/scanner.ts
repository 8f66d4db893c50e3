import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import type { Form } from '../../decode/string-forms';
import { type Candidate, CandidatePool, isSure } from './candidate';
import { BIT } from './characters';
import { choose, gapCost } from './choose';
import type { Habits } from './habits';
import { LooseText } from './loose-text';
import { LOOK_AHEAD, Proposer } from './propose';
import { type Context, score, scoreAgainst } from './score';
import { type TextWeights, TextWindow } from './text-window';

/** Small enough that a window's sums and candidates stay in the processor's cache. */
const WINDOW = 1 << 16;
/** Strings this far past a window's share still have a say in how it is read. */
const MARGIN = 1 << 9;
export const LOOK_BEHIND = 64;
/** No gap costs more than one this long. */
const FAR = 1 << 20;
const ANCHOR = 12 * BIT;
const ANCHOR_REACH = 128;

/** How a file writes its strings. */
export interface Style {
  forms: Form[];
  habits: Map<Form, Habits>;
  trustsLengths?: boolean;
}

/** Several lists of candidates as one, in order. */
export function merged(lists: Candidate[][]): Candidate[] {
  return lists.length === 1 ? lists[0] : lists.flat().sort((a, b) => a.start - b.start);
}

export function encodingsOf(window: TextWindow, forms: readonly Form[]): TextWeights[] {
  return [...new Set(forms.map((form) => form.encoding))].map((encoding) => window.in(encoding));
}

/** Scores and chooses. The first choice shows how much text is left over nearby, and the second allows for that. */
export function bestReading(
  candidates: Candidate[],
  context: Context,
  range: [from: number, to: number],
  lastEnd: number,
): Candidate[] {
  const { window, encodings } = context;
  score(candidates, context);
  const hopeful = anchored(choose(window, candidates, lastEnd), lastEnd, window.bytes.length);
  if (hopeful.length === 0) return hopeful;
  const loose = new LooseText(encodings, hopeful, range);
  if (loose.isAbsent) return hopeful;
  let isInDoubt = false;
  for (let i = 0, end = lastEnd; i < hopeful.length; end = hopeful[i++].end) {
    const candidate = hopeful[i];
    const hoped = candidate.score;
    scoreAgainst(candidate, loose.cost(candidate.start, candidate.run), context);
    isInDoubt ||= candidate.score < hoped && candidate.score < gapCost(candidate.start - end);
  }
  return isInDoubt ? choose(window, hopeful, lastEnd) : hopeful;
}

/** Numbers give crowds of weak strings that would vouch for one another. Each needs a sure one near. */
function anchored(chosen: Candidate[], lastEnd: number, inputLength: number): Candidate[] {
  if (inputLength <= ANCHOR_REACH) return chosen;
  // Most weak strings follow a sure one closely, and the rest wait here for one that follows them.
  const held: Candidate[] = [];
  let waiting = 0;
  for (let i = 0, anchor = lastEnd; i < chosen.length; i++) {
    const candidate = chosen[i];
    if (holds(candidate) || candidate.start === anchor) {
      if (waiting > 0) held.push(...heldBy(candidate, chosen.slice(i - waiting, i)));
      waiting = 0;
      anchor = candidate.end;
    }
    if (candidate.start - anchor <= ANCHOR_REACH) held.push(candidate);
    else waiting++;
  }
  return held;
}

/** The last of `weak` that are near the sure string after them, or joined to it. */
function heldBy(sure: Candidate, weak: Candidate[]): Candidate[] {
  let first = weak.length;
  for (let anchor = sure.start; first > 0 && anchor - weak[first - 1].end <= ANCHOR_REACH; first--)
    if (weak[first - 1].end === anchor) anchor = weak[first - 1].start;
  return weak.slice(first);
}

function holds(candidate: Candidate): boolean {
  return candidate.weight >= ANCHOR || isSure(candidate);
}

/** The candidate is valid only during the call. */
export type OnCandidate = (found: Candidate, window: TextWindow) => void;

/** Hands over each string, in order. */
export function* scanStrings(bytes: Bytes, { forms, habits, trustsLengths }: Style, onString: OnCandidate): Task<void> {
  const window = new TextWindow(bytes);
  const pool = new CandidatePool();
  const adjoin = habits.get(forms[0])?.adjoiningCost === 0;
  for (let offset = 0, lastEnd = 0, pause = 0; offset < bytes.length;) {
    const share = Math.min(bytes.length, offset + WINDOW);
    const { base, data } = window.load(offset - LOOK_BEHIND, share + MARGIN + LOOK_AHEAD);
    const range: [number, number] = [offset - base, Math.min(data.length, share + MARGIN - base)];
    pool.clear();
    const proposers = forms.map((form) => new Proposer(window, form, pool));
    const candidates = merged(proposers.map((proposer) => proposer.between(...range)));
    const encodings = encodingsOf(window, forms);
    const context = { window, encodings, rivals: encodings, habits, trustsLengths };
    for (const candidate of bestReading(candidates, context, range, Math.max(lastEnd - base, -FAR) | 0)) {
      if (base + candidate.start >= share) break;
      // Where strings adjoin, one that fills a gap exactly counts though it has control characters.
      const odd =
        adjoin &&
        lastEnd >= base &&
        lastEnd < base + candidate.start &&
        proposers[0].oddStringIn(lastEnd - base, candidate.start);
      if (odd) onString(odd, window);
      onString(candidate, window);
      lastEnd = base + candidate.end;
    }
    offset = Math.max(share, lastEnd);
    if (offset < pause) continue;
    pause = offset + BYTES_PER_STEP / 2;
    yield progress('Finding strings', offset, bytes.length);
  }
}

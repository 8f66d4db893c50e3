// Finds the strings of a whole input, once their forms are known. It slides a window over the input, and in each one
// proposes candidates, scores them and chooses the best sequence.
import type { Bytes } from '../../bytes/bytes';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import type { Form } from '../../decode/string-forms';
import { type Candidate, CandidatePool, isSure } from './candidate';
import { BIT } from './characters';
import { choose, gapCost, MAX_COSTED_GAP } from './choose';
import type { Priors } from './priors';
import { LooseText } from './loose-text';
import { LOOK_AHEAD, Proposer } from './propose';
import { type ScoringContext, score, scoreAgainstLooseText } from './score';
import { type TextWeights, TextWindow } from './text-window';

/** Small enough that a window's sums and candidates stay in the processor's cache. */
const WINDOW_BYTES = 1 << 16;
/** Candidates this far past the end of a window take part in its choice, and are then left to the next window. */
const OVERLAP_BYTES = 1 << 9;
/** Enough to weigh the text that runs into a window's first candidate. */
export const LOOK_BEHIND = 64;
/**
 * An anchor is a string that vouches for weak ones near it. It needs a short word of text, which numbers seldom give.
 */
const MIN_ANCHOR_WEIGHT = 12 * BIT;
/** About the size of a record, so that a weak string and its anchor may be fields of the same one. */
const MAX_ANCHOR_DISTANCE = 128;

/** How a file writes its strings. */
export interface WriterStyle {
  forms: Form[];
  priors: Map<Form, Priors>;
  trustsLengths?: boolean;
}

export function mergeByStart(lists: Candidate[][]): Candidate[] {
  return lists.length === 1 ? lists[0] : lists.flat().sort((a, b) => a.start - b.start);
}

export function encodingsOf(window: TextWindow, forms: readonly Form[]): TextWeights[] {
  return [...new Set(forms.map((form) => form.encoding))].map((encoding) => window.weightsIn(encoding));
}

/** Scores and chooses. The first choice shows how much text is left over nearby, and the second allows for that. */
export function bestStrings(
  candidates: Candidate[],
  context: ScoringContext,
  range: [from: number, to: number],
  lastEnd: number,
): Candidate[] {
  const { window, encodings } = context;
  score(candidates, context);
  const firstChoice = withoutUnanchored(choose(window, candidates, lastEnd), lastEnd, window.bytes.length);
  if (firstChoice.length === 0) return firstChoice;
  const loose = new LooseText(encodings, firstChoice, range);
  if (loose.isAbsent) return firstChoice;
  // The second choice is needed only if some string has lost score and no longer pays for the gap before it.
  let isInDoubt = false;
  let previousEnd = lastEnd;
  for (let i = 0; i < firstChoice.length; i++) {
    const candidate = firstChoice[i];
    const firstScore = candidate.score;
    scoreAgainstLooseText(candidate, loose.cost(candidate.start, candidate.runWeight), context);
    isInDoubt ||= candidate.score < firstScore && candidate.score < gapCost(candidate.start - previousEnd);
    previousEnd = candidate.end;
  }
  return isInDoubt ? choose(window, firstChoice, lastEnd) : firstChoice;
}

/**
 * Numbers give clusters of weak strings that would vouch for one another, so each string needs an anchor near it.
 * A string that adjoins an anchor becomes one too.
 */
function withoutUnanchored(chosen: Candidate[], lastEnd: number, inputLength: number): Candidate[] {
  if (inputLength <= MAX_ANCHOR_DISTANCE) return chosen;
  const kept: Candidate[] = [];
  let anchorEnd = lastEnd;
  // The number of weak strings that are too far from the last anchor, and may yet be near the next.
  let waiting = 0;
  for (let i = 0; i < chosen.length; i++) {
    const candidate = chosen[i];
    if (isAnchor(candidate) || candidate.start === anchorEnd) {
      if (waiting > 0) kept.push(...anchoredBy(candidate, chosen.slice(i - waiting, i)));
      waiting = 0;
      anchorEnd = candidate.end;
    }
    if (candidate.start - anchorEnd <= MAX_ANCHOR_DISTANCE) kept.push(candidate);
    else waiting++;
  }
  return kept;
}

/** Those at the end of `weak` that are near the anchor after them, or near a string that adjoins it. */
function anchoredBy(anchor: Candidate, weak: Candidate[]): Candidate[] {
  let first = weak.length;
  let anchorStart = anchor.start;
  while (first > 0 && anchorStart - weak[first - 1].end <= MAX_ANCHOR_DISTANCE) {
    first--;
    if (weak[first].end === anchorStart) anchorStart = weak[first].start;
  }
  return weak.slice(first);
}

function isAnchor(candidate: Candidate): boolean {
  return candidate.weight >= MIN_ANCHOR_WEIGHT || isSure(candidate);
}

/** The candidate is valid only during the call. */
export type OnCandidate = (found: Candidate, window: TextWindow) => void;

/** Hands over each string, in order. */
export function* scanStrings(
  bytes: Bytes,
  { forms, priors, trustsLengths }: WriterStyle,
  onString: OnCandidate,
): Task<void> {
  const window = new TextWindow(bytes);
  const pool = new CandidatePool();
  const stringsAdjoin = priors.get(forms[0])?.adjoiningCost === 0;
  let offset = 0;
  let lastEnd = 0;
  let nextPause = 0;
  while (offset < bytes.length) {
    const windowEnd = Math.min(bytes.length, offset + WINDOW_BYTES);
    const { base, data } = window.load(offset - LOOK_BEHIND, windowEnd + OVERLAP_BYTES + LOOK_AHEAD);
    const range: [number, number] = [offset - base, Math.min(data.length, windowEnd + OVERLAP_BYTES - base)];
    pool.clear();
    const proposers = forms.map((form) => new Proposer(window, form, pool));
    const candidates = mergeByStart(proposers.map((proposer) => proposer.between(...range)));
    const encodings = encodingsOf(window, forms);
    const context = { window, encodings, rivals: encodings, priors, trustsLengths };
    const lastEndInWindow = Math.max(lastEnd - base, -MAX_COSTED_GAP) | 0;
    for (const candidate of bestStrings(candidates, context, range, lastEndInWindow)) {
      if (base + candidate.start >= windowEnd) break;
      // Where strings adjoin, one that fills a gap exactly counts though it has control characters.
      if (stringsAdjoin && lastEnd >= base && lastEnd < base + candidate.start) {
        const filler = proposers[0].stringWithControlsIn(lastEnd - base, candidate.start);
        if (filler) onString(filler, window);
      }
      onString(candidate, window);
      lastEnd = base + candidate.end;
    }
    offset = Math.max(windowEnd, lastEnd);
    if (offset < nextPause) continue;
    nextPause = offset + BYTES_PER_STEP / 2;
    yield progress('Finding strings', offset, bytes.length);
  }
}

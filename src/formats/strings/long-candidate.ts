// Checks a candidate whose text runs out of the window. Reading all of it could take long, so it is sampled: at its
// end, and at evenly spaced places from there back to its start.
import { terminatorLength } from '../../decode/string-forms';
import type { Candidate } from './candidate';
import { NOT_TEXT_THRESHOLD } from './characters';
import { AMPLE_TEXT, type TextWeights, TextWindow } from './text-window';
import { MAX_CHARACTER_BYTES } from './weights';

/** Binary data hardly ever passes for text in one probe of this size, let alone in all of them. */
export const PROBE_BYTES = 64;
const PROBES = 16;

/** Returns whether the candidate is text throughout, and fills in what is known only at its end. */
export function completeLongCandidate(window: TextWindow, candidate: Candidate): boolean {
  if (candidate.weight < AMPLE_TEXT) return false;
  const { encoding } = candidate.form;
  const { unit } = window.weightsIn(encoding);
  const probe = new TextWindow(window.bytes);
  const spacing = Math.floor((candidate.textEnd - candidate.textStart - PROBE_BYTES) / PROBES / unit) * unit;
  for (let i = 0; i < PROBES; i++) {
    const end = window.base + candidate.textEnd - i * spacing;
    probe.load(end - PROBE_BYTES - MAX_CHARACTER_BYTES, end + PROBE_BYTES);
    const text = probe.weightsIn(encoding);
    let to = end - probe.base;
    let from = to - PROBE_BYTES;
    if (i === 0) {
      if (!readEnd(candidate, probe.data, text, to)) return false;
      if (candidate.countsZero) to -= unit;
    } else {
      while (text.isInsideCharacter(to)) to--;
    }
    while (text.isInsideCharacter(from)) from++;
    if (from < 0 || text.weightOf(from, to) < NOT_TEXT_THRESHOLD) return false;
  }
  if (candidate.countsZero) candidate.textEnd -= unit;
  return true;
}

/** Returns whether the text can end at `end`, which is a position in `data`. */
function readEnd(candidate: Candidate, data: Uint8Array, text: TextWeights, end: number): boolean {
  const isZero = (at: number): boolean => data[at] === 0 && data[at + text.unit - 1] === 0;
  if (text.isInsideCharacter(end)) return false;
  if (terminatorLength(candidate.form) > 0) return isZero(end);
  candidate.countsZero = isZero(end - text.unit);
  if (candidate.countsZero) return true;
  candidate.spillAfter = text.spillAfter(end);
  if (candidate.spillAfter > 0) candidate.spillEnd += text.spillEnd - end;
  return true;
}

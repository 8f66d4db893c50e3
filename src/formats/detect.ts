// Settles the format of an input that has no wrapper left. A signature decides at once. Without one, each format weighs
// its evidence, and the surest has the input.
import type { Task } from '../bytes/task';
import { otherFileType, remnantOfFileType } from '../decode/file-types';
import { sniffText } from '../decode/text-sniffing';
import { WrapperFinder } from '../decode/wrappers/find-wrapping';
import { FORMATS, openUnknown } from '.';
import { Confidence, type Decoding, type Format, type Input, type Verdict } from './format';

export const wrapperFinder = new WrapperFinder(FORMATS);

export function* detect(given: Input): Task<Decoding> {
  const { bytes } = given;
  const recognized = FORMATS.find((format) => format.recognizes?.(bytes));
  if (recognized) return recognized.open(given);
  const fileType = sniffText(bytes) ? undefined : (otherFileType(bytes) ?? remnantOfFileType(bytes));
  const input = { ...given, fileType, isDetected: true };
  let best: { format?: Format; verdict: Verdict } = { verdict: { confidence: Confidence.None } };
  for (const format of FORMATS) {
    const verdict = format.probe && (yield* format.probe(input, best.verdict.confidence));
    if (verdict && verdict.confidence > best.verdict.confidence) best = { format, verdict };
  }
  const { format, verdict } = best;
  return format && !verdict.hint ? format.open(input) : openUnknown(input, verdict.hint);
}

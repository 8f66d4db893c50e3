import { parseOffset } from './format';

/** Reads a rate as people type it: 44100, 44,100 Hz, 44.1k or 44,1 kHz. */
export function parseSampleRate(text: string): number | undefined {
  const kilohertz = /^\s*(\d+(?:[.,]\d+)?)\s*k(?:hz)?\s*$/i.exec(text)?.[1];
  if (kilohertz) return Math.round(Number(kilohertz.replace(',', '.')) * 1000);
  return parseOffset(text.replace(/hz\s*$/i, ''));
}

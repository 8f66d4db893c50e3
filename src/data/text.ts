import { eachStoredPiece, readStoredText, type TextStart } from '../bytes/stored-text';
import type { Scalar, TextValue, Value } from './value';

export function readText({ content }: TextValue, maxBytes: number): TextStart {
  if (typeof content !== 'string') return readStoredText(content, maxBytes);
  return { text: content.slice(0, maxBytes), complete: content.length <= maxBytes };
}

export function eachTextPiece({ content }: TextValue, use: (piece: string) => void): void {
  if (typeof content === 'string') use(content);
  else eachStoredPiece(content, use);
}

/** A key longer than this cannot name a value in JSON. */
const MAX_KEY_BYTES = 1 << 24;

/** Absent for a key that is no string or integer. */
export function keyName(key: Value): string | undefined {
  if (key.kind === 'scalar') return key.form === 'integer' ? String(key.value) : undefined;
  const whole = key.kind === 'text' ? readText(key, MAX_KEY_BYTES) : undefined;
  return whole?.complete ? whole.text : undefined;
}

export function scalarText(value: Scalar): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** By UTF-16 units, which is the same on every machine. */
export function compareText(a: string, b: string): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

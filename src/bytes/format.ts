import type { Bytes } from './bytes';

/** From here on a number rounds to four digits. */
const ROUNDS_TO_THOUSAND = 999.5;
/** A smaller percentage would show as 0.0%. */
const MIN_SHOWN_PERCENT = 0.05;
const MAX_PREVIEW_BYTES = 12;

export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
}

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => hex(byte).slice(2));

export function hexByte(byte: number): string {
  return HEX_PAIRS[byte];
}

export function hexBytes(data: Uint8Array): string {
  return Array.from(data, hexByte).join(' ');
}

/** A whole number with thousands separators, the same in every locale. */
export function count(value: number): string {
  if (value >= 0 && value < ROUNDS_TO_THOUSAND) return String(Math.round(value));
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(value: number, one: string, many = `${one}s`): string {
  return `${count(value)} ${value === 1 ? one : many}`;
}

/** Exact below 10,000 bytes, then three digits in decimal units. */
export function byteSize(bytes: number): string {
  if (Math.abs(bytes) < 10_000) return plural(Math.round(bytes), 'byte');
  const units = ['kB', 'MB', 'GB', 'TB'];
  let scaled = bytes / 1000;
  let unit = 0;
  while (Math.abs(scaled) >= ROUNDS_TO_THOUSAND && unit < units.length - 1) {
    scaled /= 1000;
    unit++;
  }
  const digits = Math.abs(scaled) >= ROUNDS_TO_THOUSAND ? count(scaled) : scaled.toPrecision(3);
  return `${digits} ${units[unit]}`;
}

export function percent(part: number, whole: number): string {
  const share = whole > 0 ? (100 * part) / whole : 0;
  return share > 0 && share < MIN_SHOWN_PERCENT ? '<0.1%' : `${share.toFixed(1)}%`;
}

/** Minutes and seconds, such as 3:07.250, with hours where there are any. */
export function clock(seconds: number, decimals = 3): string {
  const rounded = Number(seconds.toFixed(decimals));
  const minutes = Math.floor(rounded / 60);
  const secondsWidth = decimals > 0 ? '00.'.length + decimals : 2;
  const rest = (rounded % 60).toFixed(decimals).padStart(secondsWidth, '0');
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

/** Controls, direction overrides and invisible marks: they could disguise text or drive a terminal. */
const HIDDEN = /[\p{Cc}\p{Cs}\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff]/gu;
/** A quicker test that most text fails: anything but printable ASCII and the arrow that marks a reference. */
const MAY_BE_HIDDEN = /[^ -~\u2192]/;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Makes text from a file safe to show on one line. */
export function visible(text: string): string {
  if (!MAY_BE_HIDDEN.test(text)) return text;
  return text.replace(
    HIDDEN,
    (char) => SHORT_ESCAPES[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Cuts text to `maxLength`, without splitting a surrogate pair, and marks the cut. */
export function shorten(text: string, maxLength: number): string {
  return text.length > maxLength ? `${text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

export function quote(text: string, maxLength = Infinity): string {
  return `"${visible(shorten(text, maxLength).replace(/["\\]/g, '\\$&'))}"`;
}

/** Reads decimal or 0x hex, as offsets are typed. */
export function parseOffset(text: string): number | undefined {
  const digits = text.trim().replace(/[,_]/g, '');
  return /^(0x[\da-f]+|\d+)$/i.test(digits) && Number.isSafeInteger(Number(digits)) ? Number(digits) : undefined;
}

/** Such as "0xAC (172) to 0xAF, 4 bytes". */
export function rangeText({ offset, length }: { offset: number; length: number }): string {
  const last = length > 1 ? ` to ${hex(offset + length - 1)}` : '';
  return `${hex(offset)} (${count(offset)})${last}, ${plural(length, 'byte')}`;
}

export function bytesPreview(bytes: Bytes, offset: number, length: number): string {
  const shown = hexBytes(bytes.peek(offset, Math.min(length, MAX_PREVIEW_BYTES)));
  return length > MAX_PREVIEW_BYTES ? `${shown} …` : shown;
}

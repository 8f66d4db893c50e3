// The ID3v2 frames whose content is binary: private data, identifiers and volume adjustments.
import { decodeText } from '../../bytes/encodings';
import { byteSize, clock, hexBytes, quote } from '../../bytes/format';
import type { Fields } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { checkItemCount } from './tag';

// prettier-ignore
const CHANNELS = ['Other', 'Master', 'Front right', 'Front left', 'Back right', 'Back left', 'Front centre', 'Back centre', 'Subwoofer'];
/** The order of a GUID's bytes in its text. */
const GUID_BYTES = [
  [3, 2, 1, 0],
  [5, 4],
  [7, 6],
  [8, 9],
  [10, 11, 12, 13, 14, 15],
];

/** Longer private data is not shown as text. */
const MAX_PRIVATE_TEXT = 4096;
const MAX_IDENTIFIER_BYTES = 64;
/** The clock of an MPEG transport stream. */
const TICKS_PER_SECOND = 90_000;
const STEPS_PER_DECIBEL = 512;
/** A JavaScript number holds an integer of this many bytes exactly. */
export const MAX_INTEGER_BYTES = 6;

/** The rest of a frame as bytes that may be a file of their own. */
export function data(f: Fields): Pick<Node, 'content' | 'shown'> {
  const content = { offset: f.offset, length: f.left };
  f.blob('Data', f.left, { content });
  return { content: content.length > 0 ? content : undefined, shown: byteSize(content.length) };
}

/** ID3v2.4 frames 4.27. The owners are Windows Media Player's, Adobe's and Apple's. */
export function privateData(f: Fields, owner: string): Partial<Node> {
  const known = knownPrivateData(f, owner);
  const rest = data(f);
  return { ...rest, value: owner, shown: `${owner}: ${known ?? rest.shown}` };
}

function knownPrivateData(f: Fields, owner: string): string | undefined {
  if (/^(?:AverageLevel|PeakValue)$/.test(owner) && f.left === 4) {
    f.littleEndian = true;
    const level = f.u32('Level', 'For volume levelling; 32,767 is full scale');
    f.littleEndian = false;
    return String(level);
  }
  if (/^(?:WM\/\w+ID|Zune\w+ID)$/.test(owner) && f.left === 16) {
    const guid = f.bytes.slice(f.offset, 16);
    const parts = GUID_BYTES.map((order) => hexBytes(Uint8Array.from(order, (i) => guid[i])).replaceAll(' ', ''));
    const value = parts.join('-');
    f.leaf('Id', 16, () => ({ value, type: 'GUID' }));
    return value;
  }
  if (/^WM\/(?:Provider|UniqueFileIdentifier)$/.test(owner) && f.left % 2 === 0 && f.left <= MAX_PRIVATE_TEXT) {
    const stored = f.text('Text', f.left, 'utf16le', (text) => ({ value: untilZero(text) }));
    return quote(untilZero(stored), 200);
  }
  if (owner === 'com.apple.streaming.transportStreamTimestamp' && f.left === 8) {
    f.blob('Unused', 3);
    return clock(f.unsigned('Time', 5, 'In 90,000ths of a second') / TICKS_PER_SECOND);
  }
  if (owner !== 'XMP' || f.left === 0) return undefined;
  const size = byteSize(f.left);
  f.longText('XML', f.left, 'utf8');
  return `${size} of XML`;
}

function untilZero(text: string): string {
  return text.split('\0', 1)[0];
}

/** ID3v2.4 frames 4.1: up to 64 bytes, which most databases fill with text. */
export function identifier(f: Fields, owner: string): Partial<Node> {
  const head = f.bytes.slice(f.offset, Math.min(f.left, MAX_IDENTIFIER_BYTES));
  const isText = head.length === f.left && /^[ -~]+\0?$/.test(decodeText(head, 'latin1'));
  if (isText) {
    const text = f.text('Identifier', f.left, 'latin1');
    return { value: owner, shown: `${owner}: ${untilZero(text)}` };
  }
  f.blob('Identifier', f.left);
  return { value: owner, shown: `${owner}: ${hexBytes(head)}` };
}

/** ID3v2.4 frames 4.11 */
export function volumeAdjustments(f: Fields, situation: string): Partial<Node> {
  const all: string[] = [];
  while (f.left > 0) {
    const { name, shown } = f.group(
      'Channel',
      () => volumeAdjustment(f),
      (details) => details,
    );
    all.push(`${name.toLowerCase()} ${shown}`);
    checkItemCount(all.length, f.offset);
  }
  const label = situation ? `${situation}: ` : '';
  return { shown: `${label}${all.slice(0, CHANNELS.length).join('; ')}` };
}

function decibels(raw: number): string {
  const signed = (raw << 16) >> 16;
  return `${signed >= 0 ? '+' : ''}${Number((signed / STEPS_PER_DECIBEL).toFixed(2))} dB`;
}

function volumeAdjustment(f: Fields): { name: string; shown: string } {
  const name = CHANNELS[f.choice('Channel', CHANNELS)] ?? 'Unknown channel';
  const gain = decibels(f.u16('Adjustment', (raw) => ({ shown: decibels(raw), meaning: 'Signed, in 512ths of a dB' })));
  const bits = f.u8('Peak bits');
  const width = Math.ceil(bits / 8);
  if (width === 0 || width > MAX_INTEGER_BYTES) {
    f.blob('Peak', width);
    return { name, shown: gain };
  }
  const level = (raw: number): string => (raw / 2 ** (bits - 1)).toFixed(3);
  const peak = f.unsigned('Peak', width, (raw) => ({
    shown: level(raw),
    meaning: 'The largest sample; 1 is full scale',
  }));
  return { name, shown: `${gain}, peak ${level(peak)}` };
}

// What the readers of all kinds of tag share: their result, their limits, and the handling of text and pictures.
import type { Bytes } from '../../bytes/bytes';
import { decodeText, encodeUtf8, type Encoding } from '../../bytes/encodings';
import { count } from '../../bytes/format';
import { sliceSource } from '../../bytes/source';
import type { Span } from '../../bytes/span';
import { pictureIn } from '../../data/pictures';
import type { Picture } from '../../data/value';
import type { Fields } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { Damage, type Problem } from '../../decode/problems';

/** From iTunes, in samples. */
export interface Gapless {
  delay: number;
  padding: number;
  samples: number;
}

export interface Chapter extends Span {
  id: string;
  startMs: number;
  endMs: number;
  title?: string;
  url?: string;
}

/** A line of synchronised lyrics. */
export interface TimedLine extends Span {
  text: string;
  time: number;
  unit: 'frames' | 'milliseconds';
  language: string;
}

/** What reading a tag yields besides its nodes. */
export interface TagFindings {
  name: string;
  title?: string;
  artist?: string;
  /** The encoder, as ID3v2 names it. */
  encoder?: string;
  gapless?: Gapless;
  /** MP3Gain has changed the gain of every frame. */
  isLevelled?: boolean;
  /** Its fields replace those of the tag before it. */
  isUpdate?: boolean;
  /** The encoding in which to read text that is marked as ISO-8859-1. */
  codePage: Encoding;
  /** The first few such texts that are not ASCII. */
  legacyTexts: Uint8Array[];
  chapters: Chapter[];
  lyrics: TimedLine[];
  problems: Problem[];
}

export type Warn = (offset: number, message: string) => void;

export function warnerOf({ problems }: TagFindings): Warn {
  return (offset, message) => {
    problems.push({ offset, severity: 'warning', message });
  };
}

/** The longest chapter lists hold a few hundred. */
const MAX_TAG_ITEMS = 50_000;
/** For what must be read whole: unsynchronised or compressed data. */
export const MAX_BUFFERED = 64 << 20;

export function checkItemCount(items: number, offset: number): void {
  if (items >= MAX_TAG_ITEMS)
    throw new Damage(offset, `The tag has more than ${count(MAX_TAG_ITEMS)} items, which is the limit.`);
}

const MAX_LEGACY_TEXTS = 20;
const MAX_LEGACY_TEXT_BYTES = 256;

/**
 * The encoding of text that is marked as ISO-8859-1. Keeps the text, to judge whether that encoding is the right one.
 */
export function legacyEncoding(findings: TagFindings, bytes: Bytes, { offset, length }: Span): Encoding {
  const head = bytes.slice(offset, Math.min(length, MAX_LEGACY_TEXT_BYTES));
  const data = head.includes(0) ? head.subarray(0, head.indexOf(0)) : head;
  if (findings.legacyTexts.length < MAX_LEGACY_TEXTS && data.some((byte) => byte > 0x7f))
    findings.legacyTexts.push(data);
  return findings.codePage;
}

const MAX_CHECKED_TEXT = 1 << 20;

export function checkUtf8(bytes: Bytes, { offset, length }: Span, warn: Warn): void {
  const data = bytes.peek(offset, Math.min(length, MAX_CHECKED_TEXT));
  const reencoded = encodeUtf8(decodeText(data, 'utf8'));
  const firstWrong = data.findIndex((byte, i) => byte !== reencoded[i]);
  // The limit may cut a character, and leave up to three of its bytes.
  const isCutByLimit = length > MAX_CHECKED_TEXT && firstWrong >= MAX_CHECKED_TEXT - 3;
  if (firstWrong >= 0 && !isCutByLimit)
    warn(offset + firstWrong, 'This text is marked as UTF-8 and is not. Players show it garbled, or not at all.');
}

/** Reads the rest as a picture, and returns what its parent needs to offer it too. */
export function pictureData(f: Fields): Pick<Node, 'picture' | 'content'> {
  const { bytes } = f;
  const content = { offset: f.offset, length: f.left };
  const details = {
    content,
    picture: (): Picture | undefined => pictureIn(sliceSource(bytes.source, content.offset, content.length)),
  };
  f.blob('Picture data', f.left, { ...details, role: 'payload' });
  return details;
}

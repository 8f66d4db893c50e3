// Recognises streams that were damaged in transit: handled as text, or cut at the front.
import type { Bytes } from '../../../bytes/bytes';
import { byteOrderMark, decodeText } from '../../../bytes/encodings';
import { hex, plural, quote } from '../../../bytes/format';
import { Fields } from '../../../decode/fields';
import { damageIn, type Problem } from '../../../decode/problems';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import type { Hint } from '../../format';
import { HeaderField, RecordType } from './record-types';
import { classWithMembers } from './records';

const MAX_SEARCHED_BYTES = 1 << 16;
/** Enough for a header and one more byte in any text encoding. */
const TEXT_HEADER_BYTES = 64;
/** Enough for END_OF_HEADER to match. */
const HEADER_END_BYTES = 20;
// What a class record needs to be believed: an id that a writer would reach, and more text than chance gives.
const MIN_CLASS_RECORD_BYTES = 16;
const MAX_BELIEVABLE_ID = (1 << 24) - 1;
const MIN_NAME_CHARACTERS = 8;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const GET_IT_AGAIN = 'Get the data again, as bytes or as base64.';
/** A header after some text encoding: its four 0xFF bytes are any one character, or gone, and its zeros perhaps spaces. */
// eslint-disable-next-line no-control-regex
const HEADER_AS_TEXT = /^([\0 ])\x01\1{3}(?:([^\0\x01])\2{0,3})?\x01\1{7}[\x04-\x11]/;
/** What is left of a usual header without its first bytes, and then a record with the id 1 or 2. */
// eslint-disable-next-line no-control-regex
const END_OF_HEADER = /^\x01?\0{0,3}\xff{4}\x01\0{7}[\x04-\x07\x0c\x0f-\x11][\x01\x02]\0{3}/;
const TYPE_NAME = /^[\p{L}_<][\p{L}\p{N}_.+`<>[\], =-]*$/u;

/** What is left of a stream that can no longer be read. */
export function remainsOfStream(bytes: Bytes): Hint | undefined {
  return damagedByText(bytes) ?? withoutStart(bytes);
}

function damagedByText(bytes: Bytes): Hint | undefined {
  const head = bytes.slice(0, TEXT_HEADER_BYTES);
  const bom = byteOrderMark(head);
  const encodings = bom ? [bom.encoding] : (['utf8', 'utf16le', 'utf16be'] as const);
  const [match] = encodings.flatMap((encoding) => {
    const found = HEADER_AS_TEXT.exec(decodeText(head.subarray(bom?.length), encoding));
    return found ? [found] : [];
  });
  if (!match) return undefined;
  const [, zero, high] = match;
  const message = `This is an NRBF stream that was handled as text: ${lossOf(zero, high)}, which cannot be undone. ${GET_IT_AGAIN}`;
  return {
    title: 'NRBF, spoilt as text',
    guess: { strength: 'strong', reason: 'Its first bytes are an NRBF header that has been through a text encoding.' },
    problem: { offset: 0, severity: 'error', message },
  };
}

/** Takes the characters that the header's bytes 0x00 and 0xFF have become. */
function lossOf(zero: string, high: string | undefined): string {
  if (zero === ' ') return 'its zeros have become spaces';
  if (high === undefined) return 'the bytes that were no valid text have been dropped';
  if (high === '?') return 'the bytes that were no valid text have become "?"';
  if (high === '\ufffd') return 'the bytes that were no valid text have become U+FFFD';
  return 'its bytes above 127 have become characters of some code page';
}

function withoutStart(bytes: Bytes): Hint | undefined {
  const reason = signOfStream(bytes);
  if (!reason) return undefined;
  const message = `This looks like an NRBF stream that has lost its first bytes: it has no header, without which it cannot be read. ${GET_IT_AGAIN}`;
  return {
    title: 'Looks like NRBF',
    guess: { strength: 'fair', reason },
    problem: { offset: 0, severity: 'error', message },
  };
}

function signOfStream(bytes: Bytes): string | undefined {
  if (END_OF_HEADER.test(decodeText(bytes.peek(0, HEADER_END_BYTES), 'latin1')))
    return 'It starts with the end of a header.';
  for (let at = 0; at < Math.min(MAX_SEARCHED_BYTES, bytes.length - MIN_CLASS_RECORD_BYTES); at++) {
    const name = classNameAt(bytes, at);
    if (name !== undefined) return `A record of the class ${quote(name, 80)} stands at ${hex(at)}.`;
  }
  return undefined;
}

/** The name in a whole and believable class record at `at`. */
function classNameAt(bytes: Bytes, at: number): string | undefined {
  const type = bytes.u8(at);
  if (type !== RecordType.SystemClassWithMembersAndTypes && type !== RecordType.ClassWithMembersAndTypes)
    return undefined;
  const id = bytes.i32(at + 1);
  const nameLength = bytes.u8(at + HeadLength.WithId);
  if (id === 0 || Math.abs(id) > MAX_BELIEVABLE_ID || nameLength === 0) return undefined;
  let found: string | undefined;
  damageIn(() => {
    const { name, members } = classWithMembers(
      new Fields(bytes, at + 1, Math.min(bytes.length, at + MAX_SEARCHED_BYTES), true),
      type,
    );
    const names = [name, ...members.map((member) => member.name)];
    if (members.length > 0 && names.join('').length >= MIN_NAME_CHARACTERS && names.every((one) => TYPE_NAME.test(one)))
      found = name;
  });
  return found;
}

/** Whether the header id of the stream at `start`, usually four bytes of 0xFF, has been through ASCII encoding. */
export function hasAsciiHeaderId(bytes: Bytes, start: number): boolean {
  return bytes.matches(start + HeaderField.HeaderId, '????');
}

/** ASCII keeps every length, so such a stream can read to its end and still be wrong. */
export function damagedByAscii(bytes: Bytes, start: number): Problem | undefined {
  if (!hasAsciiHeaderId(bytes, start)) return undefined;
  const message = `This stream was handled as ASCII text: every byte above 127 has become "?", so many of its values are wrong. ${GET_IT_AGAIN}`;
  return { offset: start + HeaderField.HeaderId, severity: 'error', message };
}

/** For a damaged stream in [start, end): whether each of its line feeds has gained a carriage return. */
export function damagedByLineEndings(bytes: Bytes, start: number, end: number): Problem | undefined {
  const last = Math.min(end, start + MAX_SEARCHED_BYTES);
  const first = bytes.indexOf(LINE_FEED, start, last);
  let feeds = 0;
  for (let at = first; at >= 0; at = bytes.indexOf(LINE_FEED, at + 1, last)) {
    if (bytes.u8(at - 1) !== CARRIAGE_RETURN) return undefined;
    feeds++;
  }
  const message = `Each of ${plural(feeds, 'line feed')} has a carriage return before it, as a transfer in text mode leaves them. ${GET_IT_AGAIN}`;
  return feeds >= 2 ? { offset: first - 1, severity: 'warning', message } : undefined;
}

import type { Bytes } from '../../../bytes/bytes';
import { byteOrderMark, decodeText } from '../../../bytes/encodings';
import { hex, plural, quote } from '../../../bytes/format';
import { Fields } from '../../../decode/fields';
import { damageIn, type Problem } from '../../../decode/problems';
import type { Hint } from '../../format';
import { RecordType } from './record-types';
import { classWithMembers } from './records';

const SEARCHED = 1 << 16;
const GET_IT_AGAIN = 'Get the data again, as bytes or as base64.';
/** A header after some text encoding: its four 0xFF bytes are any one character, or gone, and its zeros perhaps spaces. */
// eslint-disable-next-line no-control-regex
const SPOILT_HEADER = /^([\0 ])\x01\1{3}(?:([^\0\x01])\2{0,3})?\x01\1{7}[\x04-\x11]/;
// eslint-disable-next-line no-control-regex
const END_OF_HEADER = /^\x01?\0{0,3}\xff{4}\x01\0{7}[\x04-\x07\x0c\x0f-\x11][\x01\x02]\0{3}/;
const TYPE_NAME = /^[\p{L}_<][\p{L}\p{N}_.+`<>[\], =-]*$/u;

/** What is left of a stream that can no longer be read. */
export function remainsOfStream(bytes: Bytes): Hint | undefined {
  return spoiltByText(bytes) ?? withoutStart(bytes);
}

function spoiltByText(bytes: Bytes): Hint | undefined {
  const head = bytes.slice(0, 64);
  const mark = byteOrderMark(head);
  const encodings = mark ? [mark.encoding] : (['utf8', 'utf16le', 'utf16be'] as const);
  const [match] = encodings.flatMap((encoding) => {
    const found = SPOILT_HEADER.exec(decodeText(head.subarray(mark?.length), encoding));
    return found ? [found] : [];
  });
  if (!match) return undefined;
  const [, zero, high] = match;
  const loss =
    zero === ' '
      ? 'its zeros have become spaces'
      : high === undefined
        ? 'the bytes that were no valid text have been dropped'
        : high === '\ufffd' || high === '?'
          ? `the bytes that were no valid text have become ${high === '?' ? '"?"' : 'U+FFFD'}`
          : 'its bytes above 127 have become characters of some code page';
  const message = `This is an NRBF stream that was handled as text: ${loss}, which cannot be undone. ${GET_IT_AGAIN}`;
  return {
    title: 'NRBF, spoilt as text',
    guess: { strength: 'strong', reason: 'Its first bytes are an NRBF header that has been through a text encoding.' },
    problem: { offset: 0, severity: 'error', message },
  };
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
  if (END_OF_HEADER.test(decodeText(bytes.peek(0, 20), 'latin1'))) return 'It starts with the end of a header.';
  for (let at = 0; at < Math.min(SEARCHED, bytes.length - 16); at++) {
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
  if (id === 0 || Math.abs(id) >= 1 << 24 || bytes.u8(at + 5) === 0) return undefined;
  let found: string | undefined;
  damageIn(() => {
    const { name, members } = classWithMembers(
      new Fields(bytes, at + 1, Math.min(bytes.length, at + SEARCHED), true),
      type,
    );
    const names = [name, ...members.map((member) => member.name)];
    if (members.length > 0 && names.join('').length >= 8 && names.every((one) => TYPE_NAME.test(one))) found = name;
  });
  return found;
}

/** ASCII keeps every length, so such a stream can read to its end and still be wrong. */
export function spoiltByAscii(bytes: Bytes, start: number): Problem | undefined {
  if (!bytes.matches(start + 5, '????')) return undefined;
  const message = `This stream was handled as ASCII text: every byte above 127 has become "?", so many of its values are wrong. ${GET_IT_AGAIN}`;
  return { offset: start + 5, severity: 'error', message };
}

/** For a damaged stream in [start, end): whether each of its line feeds has gained a carriage return. */
export function spoiltByLineEndings(bytes: Bytes, start: number, end: number): Problem | undefined {
  const last = Math.min(end, start + SEARCHED);
  const first = bytes.indexOf(0x0a, start, last);
  let feeds = 0;
  for (let at = first; at >= 0; at = bytes.indexOf(0x0a, at + 1, last), feeds++)
    if (bytes.u8(at - 1) !== 0x0d) return undefined;
  const message = `Each of ${plural(feeds, 'line feed')} has a carriage return before it, as a transfer in text mode leaves them. ${GET_IT_AGAIN}`;
  return feeds >= 2 ? { offset: first - 1, severity: 'warning', message } : undefined;
}

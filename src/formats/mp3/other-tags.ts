// Readers for the tags other than ID3v2: ID3v1 with its extension, APE and Lyrics3.
import { decodeText, type Encoding } from '../../bytes/encodings';
import { byteSize, count, plural, quote } from '../../bytes/format';
import { type Fields, namedNumber, textDetails } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { Damage } from '../../decode/problems';
import { GENRES } from './id3-names';
import { checkItemCount, checkUtf8, legacyEncoding, pictureData, type TagFindings, warnerOf } from './tag';
import { APE_HEADER, LYRICS3_BEGIN, LYRICS3_END, LYRICS3_SIZE_DIGITS, LYRICS3_V2_FOOTER } from './tag-locations';

const NO_GENRE = 255;

export function id3v1(f: Fields, findings: TagFindings): void {
  f.text('Id', 3, 'latin1');
  f.role = 'payload';
  findings.title = paddedText(f, findings, 'Title', 30);
  findings.artist = paddedText(f, findings, 'Artist', 30);
  paddedText(f, findings, 'Album', 30);
  paddedText(f, findings, 'Year', 4);
  // ID3v1.1 takes the last two bytes of the comment for a zero and the track number.
  const hasTrack = f.bytes.u8(f.offset + 28) === 0 && f.bytes.u8(f.offset + 29) !== 0;
  paddedText(f, findings, 'Comment', hasTrack ? 29 : 30);
  if (hasTrack) f.u8('Track');
  f.u8('Genre', (value) => namedNumber(value, value === NO_GENRE ? 'none' : GENRES[value]));
  findings.name = hasTrack ? 'ID3v1.1' : 'ID3v1';
}

export function id3v1Extension(f: Fields, findings: TagFindings): void {
  f.text('Id', 4, 'latin1');
  f.role = 'payload';
  findings.title = paddedText(f, findings, 'Title, continued', 60);
  findings.artist = paddedText(f, findings, 'Artist, continued', 60);
  paddedText(f, findings, 'Album, continued', 60);
  f.choice('Speed', ['not set', 'slow', 'medium', 'fast', 'hardcore']);
  paddedText(f, findings, 'Genre', 30);
  paddedText(f, findings, 'Start time', 6);
  paddedText(f, findings, 'End time', 6);
}

function paddedText(f: Fields, findings: TagFindings, name: string, length: number): string {
  const encoding = legacyEncoding(findings, f.bytes, { offset: f.offset, length });
  const trim = (text: string): string => text.split('\0', 1)[0].trimEnd();
  return trim(
    f.text(name, length, encoding, (text) => ({ value: trim(text), meaning: 'Padded with zeros or spaces' })),
  );
}

const APE_COUNT_OFFSET = 16;
/** The bits of an item's flags that give its kind, and their value for binary data. */
const APE_KIND_MASK = 0b110;
const APE_BINARY = 0b010;
/** With the terminating zero. */
const MAX_APE_KEY = 256;
const MAX_APE_FILE_NAME = 1024;

export function ape(f: Fields, findings: TagFindings): void {
  const isAtHeaderOrFooter = (): boolean => f.bytes.matches(f.offset, 'APETAGEX');
  let declared: { offset: number; items: number } | undefined;
  const readHeaderOrFooter = (name: string): void => {
    const offset = f.offset + APE_COUNT_OFFSET;
    // The version is stored as 1000 or 2000.
    const version = f.group(name, () => apeHeaderFields(f));
    findings.name = `APEv${version / 1000}`;
    declared = { offset, items: f.bytes.u32(offset) };
  };
  // Version 1000 (E8 03) predates Unicode.
  const isVersion1 = f.bytes.matches(f.end - APE_HEADER, 'APETAGEX\xe8\x03');
  const encoding = isVersion1 ? findings.codePage : 'utf8';
  if (isAtHeaderOrFooter() && f.left > APE_HEADER) readHeaderOrFooter('Header');
  let items = 0;
  while (f.left > 0 && !isAtHeaderOrFooter()) {
    checkItemCount(items, f.offset);
    f.group(
      'Item',
      () => apeItem(f, findings, encoding),
      (details) => details,
    );
    items++;
  }
  if (f.left > 0) readHeaderOrFooter('Footer');
  if (!declared || declared.items === items) return;
  const message = `The tag counts ${plural(declared.items, 'item')}, but holds ${count(items)}. Some players then drop all of it.`;
  warnerOf(findings)(declared.offset, message);
}

function apeHeaderFields(f: Fields): number {
  f.role = 'framing';
  f.text('Id', 8, 'latin1');
  const version = f.u32('Version');
  f.u32('Size', 'The length of the items and the footer');
  f.u32('Item count');
  f.bits('Flags', 4, [
    ['Has a header', 1],
    ['Has no footer', 1],
    ['Is the header', 1],
    ['Unused', 28],
    ['Read-only', 1],
  ]);
  f.blob('Reserved', 8);
  return version;
}

function apeItem(f: Fields, findings: TagFindings, encoding: Encoding): Partial<Node> {
  f.role = 'framing';
  const size = f.u32('Size', 'The length of the value');
  const flags = f.bits('Flags', 4, [
    ['Unused', 29],
    ['Kind', 2, ['text', 'binary', 'link', 'reserved']],
    ['Read-only', 1],
  ]);
  f.role = 'typeMetadata';
  const name = zeroTerminated(f, 'Key', MAX_APE_KEY);
  f.role = 'payload';
  f.need('the value', size);
  if ((flags & APE_KIND_MASK) === APE_BINARY) {
    let details: Partial<Node> = {};
    f.within(size, () => {
      if (!/^cover art/i.test(name)) {
        f.blob('Value', size, { content: { offset: f.offset, length: size } });
        return;
      }
      zeroTerminated(f, 'File name', MAX_APE_FILE_NAME);
      details = { ...pictureData(f), isFrontCover: /\(front\)$/i.test(name) };
    });
    return { name, role: 'payload', shown: byteSize(size), ...details };
  }
  const value = String(textDetails(f.bytes, { offset: f.offset, length: size }, encoding).value)
    .split('\0')
    .filter(Boolean)
    .join(' / ');
  if (encoding === 'utf8') checkUtf8(f.bytes, { offset: f.offset, length: size }, warnerOf(findings));
  if (size > 0) f.longText('Value', size, encoding);
  if (/^mp3gain_undo$/i.test(name)) findings.isLevelled = true;
  if (/^title$/i.test(name)) findings.title ||= value;
  if (/^artist$/i.test(name)) findings.artist ||= value;
  return { name, role: 'payload', value };
}

function zeroTerminated(f: Fields, name: string, maxLength: number): string {
  const zero = f.bytes.indexOf(0, f.offset, Math.min(f.end, f.offset + maxLength));
  if (zero < 0) throw new Damage(f.offset, `${name} has no terminating zero.`);
  return f.text(name, zero + 1 - f.offset, 'utf8', (text) => ({ value: text.slice(0, -1) })).slice(0, -1);
}

const LYRICS3_FIELDS = new Map(
  Object.entries({
    IND: 'Indications',
    LYR: 'Lyrics',
    INF: 'Information',
    AUT: 'Author',
    EAL: 'Album',
    EAR: 'Artist',
    ETT: 'Title',
    IMG: 'Images',
  }),
);

export function lyrics3(f: Fields, findings: TagFindings): void {
  const isVersion2 = f.bytes.matches(f.end - 3, '200');
  findings.name = isVersion2 ? 'Lyrics3v2' : 'Lyrics3';
  f.text('Id', LYRICS3_BEGIN, 'latin1');
  f.role = 'payload';
  if (!isVersion2) {
    const length = f.left - LYRICS3_END;
    f.longText('Lyrics', length, legacyEncoding(findings, f.bytes, { offset: f.offset, length }));
  }
  for (let items = 0; isVersion2 && f.left > LYRICS3_V2_FOOTER; items++) {
    checkItemCount(items, f.offset);
    const id = decodeText(f.bytes.peek(f.offset, 3), 'latin1');
    const text = f.group(
      `${id} ${LYRICS3_FIELDS.get(id) ?? ''}`.trim(),
      () => lyrics3Field(f, findings),
      (value) => ({ value, role: 'payload', key: LYRICS3_FIELDS.get(id) }),
    );
    if (id === 'ETT') findings.title = text;
    if (id === 'EAR') findings.artist = text;
  }
  f.role = 'framing';
  if (isVersion2) f.text('Size', LYRICS3_SIZE_DIGITS, 'latin1', 'The length up to here, in decimal digits');
  f.text('End', LYRICS3_END, 'latin1');
}

function lyrics3Field(f: Fields, findings: TagFindings): string {
  f.role = 'framing';
  f.text('Id', 3, 'latin1');
  const size = f.text('Size', 5, 'latin1', 'In decimal digits');
  if (!/^\d{5}$/.test(size)) throw new Damage(f.offset - 5, `${quote(size)} is not a size.`);
  f.role = 'payload';
  return f.text('Text', Number(size), legacyEncoding(findings, f.bytes, { offset: f.offset, length: Number(size) }));
}

import { decodeText, type Encoding } from '../../bytes/encodings';
import { byteSize, count, plural, quote } from '../../bytes/format';
import { type Fields, textDetails } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { Damage } from '../../decode/problems';
import { GENRES } from './id3-names';
import { checkItemCount, checkUtf8, legacyEncoding, pictureData, type TagFindings, warnerOf } from './tag';
import { APE_HEADER } from './tag-locations';

export function id3v1(f: Fields, findings: TagFindings): void {
  f.text('Id', 3, 'latin1');
  f.role = 'payload';
  findings.title = paddedText(f, findings, 'Title', 30);
  findings.artist = paddedText(f, findings, 'Artist', 30);
  paddedText(f, findings, 'Album', 30);
  paddedText(f, findings, 'Year', 4);
  const hasTrack = f.bytes.u8(f.offset + 28) === 0 && f.bytes.u8(f.offset + 29) !== 0;
  paddedText(f, findings, 'Comment', hasTrack ? 29 : 30);
  if (hasTrack) f.u8('Track');
  f.u8('Genre', (value) => ({ shown: `${value} ${value === 255 ? 'none' : (GENRES[value] ?? '')}`.trim() }));
  findings.name = hasTrack ? 'ID3v1.1' : 'ID3v1';
}

export function id3v1Extension(f: Fields, findings: TagFindings): void {
  f.text('Id', 4, 'latin1');
  f.role = 'payload';
  [findings.title, findings.artist] = ['Title', 'Artist', 'Album'].map((name) =>
    paddedText(f, findings, `${name}, continued`, 60),
  );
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

const APE_COUNT = 16;

export function ape(f: Fields, findings: TagFindings): void {
  const atFrame = (): boolean => f.bytes.matches(f.offset, 'APETAGEX');
  let declared: { offset: number; items: number } | undefined;
  const frame = (name: string): void => {
    const offset = f.offset + APE_COUNT;
    findings.name = `APEv${f.group(name, () => apeFrame(f)) / 1000}`;
    declared = { offset, items: f.bytes.u32(offset) };
  };
  const encoding = f.bytes.matches(f.end - APE_HEADER, 'APETAGEX\xe8\x03') ? findings.codePage : 'utf8'; // Version 1000 predates Unicode.
  if (atFrame() && f.left > APE_HEADER) frame('Header');
  let items = 0;
  for (; f.left > 0 && !atFrame(); items++) {
    checkItemCount(items, f.offset);
    f.group(
      'Item',
      () => apeItem(f, findings, encoding),
      (details) => details,
    );
  }
  if (f.left > 0) frame('Footer');
  if (!declared || declared.items === items) return;
  const message = `The tag counts ${plural(declared.items, 'item')}, but holds ${count(items)}. Some players then drop all of it.`;
  warnerOf(findings)(declared.offset, message);
}

function apeFrame(f: Fields): number {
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
  const name = zeroEnded(f, 'Key', 256);
  f.role = 'payload';
  f.need('the value', size);
  if ((flags & 6) === 2) {
    let details: Partial<Node> = {};
    f.within(size, () => {
      if (!/^cover art/i.test(name)) return f.blob('Value', size, { content: { offset: f.offset, length: size } });
      zeroEnded(f, 'File name', 1024);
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

function zeroEnded(f: Fields, name: string, most: number): string {
  const zero = f.bytes.indexOf(0, f.offset, Math.min(f.end, f.offset + most));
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
  f.text('Id', 11, 'latin1');
  f.role = 'payload';
  if (!isVersion2)
    f.longText('Lyrics', f.left - 9, legacyEncoding(findings, f.bytes, { offset: f.offset, length: f.left - 9 }));
  for (let items = 0; isVersion2 && f.left > 15; items++) {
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
  if (isVersion2) f.text('Size', 6, 'latin1', 'The length up to here, in decimal digits');
  f.text('End', 9, 'latin1');
}

function lyrics3Field(f: Fields, findings: TagFindings): string {
  f.role = 'framing';
  f.text('Id', 3, 'latin1');
  const size = f.text('Size', 5, 'latin1', 'In decimal digits');
  if (!/^\d{5}$/.test(size)) throw new Damage(f.offset - 5, `${quote(size)} is not a size.`);
  f.role = 'payload';
  return f.text('Text', Number(size), legacyEncoding(findings, f.bytes, { offset: f.offset, length: Number(size) }));
}

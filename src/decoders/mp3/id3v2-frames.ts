import { byteOrderMark, decodeText, type Encoding, ENCODING_NAMES } from '../../bytes/encodings';
import { byteSize, clock, quote } from '../../bytes/format';
import { type Fields, textDetails } from '../fields';
import type { Node } from '../node';
import { Damage } from '../problems';
import { FRAME_NAMES, FRONT_COVER, genreNames, PICTURE_KINDS } from './id3-names';
import { data, identifier, privateData, volumeAdjustments } from './id3v2-data';
import { checkItemCount, checkUtf8, pictureData, type Warn } from './tag';

const ENCODINGS = ['ISO-8859-1', 'UTF-16 with a byte-order mark', 'UTF-16BE', 'UTF-8'];
const LATIN1 = 0;

const TITLES = new Map(FRAME_NAMES.map(([id, , title]) => [id, title]));
const FROM_V22 = new Map(FRAME_NAMES.map(([id, old]) => [old, id]));

/** The four-letter id that means the same. */
export function modernId(id: string): string {
  return FROM_V22.get(id) ?? id;
}

export function frameTitle(id: string): string | undefined {
  return TITLES.get(modernId(id));
}

interface TagContext {
  version: number;
  subFrames(): void;
  warn: Warn;
}

/** Reads a frame's content, and returns what its row shows. ID3v2.4 frames, section 4; ID3v2 chapters, section 3. */
export function frameBody(f: Fields, id: string, { version, subFrames, warn }: TagContext): Partial<Node> {
  const kind = modernId(id);
  const text = new TextReader(f, warn);
  switch (kind) {
    case 'TXXX':
      text.encoding();
      return labelled(text.read('Description'), text.readAll('Value'), version);
    case 'WXXX':
      text.encoding();
      return labelled(text.read('Description'), [text.read('URL', LATIN1)], version);
    case 'COMM':
    case 'USLT':
      text.encoding();
      f.text('Language', 3, 'latin1');
      return labelled(text.read('Description'), text.readAll('Text'), version);
    case 'USER':
      text.encoding();
      f.text('Language', 3, 'latin1');
      return { value: text.read('Text') };
    case 'SYLT':
      return synchronisedText(f, text);
    case 'APIC': {
      text.encoding();
      const type =
        id.length === 3 && (version === 2 || !f.bytes.matches(f.offset, 'ima'))
          ? f.text('Format', 3, 'latin1')
          : text.read('MIME type', LATIN1);
      const picture = f.choice('Picture type', PICTURE_KINDS);
      text.read('Description');
      const shown = `${PICTURE_KINDS[picture] ?? 'Picture'}, ${type}, ${byteSize(f.left)}`;
      return { shown, isFrontCover: picture === FRONT_COVER, ...pictureData(f) };
    }
    case 'GEOB': {
      text.encoding();
      const type = text.read('MIME type', LATIN1);
      const value = [text.read('File name'), text.read('Description')].filter(Boolean).join(': ');
      const object = data(f);
      return { ...object, value, shown: [value && quote(value, 200), type, object.shown].filter(Boolean).join(', ') };
    }
    case 'PRIV':
      return privateData(f, text.read('Owner', LATIN1));
    case 'UFID':
      return identifier(f, text.read('Owner', LATIN1));
    case 'RVA2':
      return volumeAdjustments(f, text.read('Situation', LATIN1));
    case 'IPLS':
    case 'TIPL':
    case 'TMCL':
      text.encoding();
      return people(text.readAll(kind === 'TMCL' ? 'Instrument' : 'Role', 'Name'));
    case 'TCON': {
      text.encoding();
      const values = text.readAll('Text');
      return { ...labelled('', values, version), shown: quote(values.flatMap(genreNames).join(' / '), 200) };
    }
    case 'POPM': {
      const user = text.read('User', LATIN1);
      return {
        shown: `${f.u8('Rating', 'From 1, the worst, to 255; 0 is none')} from ${quote(user, 60)}`,
        value: counter(f),
      };
    }
    case 'PCNT':
      return { value: counter(f) };
    case 'CHAP':
      return chapter(f, text, subFrames);
    case 'CTOC':
      return tableOfContents(f, text, subFrames);
  }
  if (kind[0] === 'W') return { value: text.read('URL', LATIN1) };
  if (kind[0] !== 'T' && !['GRP1', 'MVNM', 'MVIN'].includes(kind)) return data(f);
  text.encoding();
  return labelled('', text.readAll('Text'), version);
}

/** Only ID3v2.4 has several values in a frame. Taggers write them in earlier versions too, where players take the first. */
function labelled(label: string, values: string[], version: number): Partial<Node> {
  const all = values.filter(Boolean).join(' / ');
  const value = version < 4 ? (values[0] ?? '') : all;
  const meaning =
    value === all ? undefined : 'Before ID3v2.4 a frame has one value, so most players show only the first';
  return { value, meaning, shown: label || value !== all ? `${label && `${label}: `}${quote(all, 200)}` : undefined };
}

/** ID3v2.3 4.4: a role, then a name. */
function people(values: string[]): Partial<Node> {
  const pairs = values.flatMap((role, i) => (i % 2 === 0 ? [role, values[i + 1]].filter(Boolean).join(': ') : []));
  return { value: pairs.join(' / ') };
}

function counter(f: Fields): number | undefined {
  return f.left > 0 && f.left <= 6 ? f.unsigned('Play count', f.left) : void f.blob('Play count', f.left);
}

function milliseconds(f: Fields, name: string): string {
  return clock(f.u32(name, (value) => ({ shown: clock(value / 1000), meaning: 'In milliseconds' })) / 1000);
}

function chapter(f: Fields, text: TextReader, subFrames: () => void): Partial<Node> {
  const shown = `${text.read('Element id', LATIN1)}: ${milliseconds(f, 'Start time')} to ${milliseconds(f, 'End time')}`;
  for (const name of ['Start offset', 'End offset'])
    f.u32(name, (value) => ({ shown: value === 0xffffffff ? 'not given' : undefined }));
  subFrames();
  return { shown };
}

function tableOfContents(f: Fields, text: TextReader, subFrames: () => void): Partial<Node> {
  const value = text.read('Element id', LATIN1);
  f.bits('Flags', 1, [
    ['Unused', 6],
    ['Top level', 1],
    ['Ordered', 1],
  ]);
  const entries = f.u8('Entry count');
  f.group('Entries', () => Array.from({ length: entries }, (_, i) => text.read(`[${i}]`, LATIN1)));
  subFrames();
  return { value };
}

function synchronisedText(f: Fields, text: TextReader): Partial<Node> {
  text.encoding();
  f.text('Language', 3, 'latin1');
  const inFrames = f.choice('Time unit', [undefined, 'frames', 'milliseconds']) === 1;
  f.choice('Content', [
    'other',
    'lyrics',
    'transcription',
    'movements',
    'events',
    'chords',
    'trivia',
    'web pages',
    'images',
  ]);
  const value = text.read('Description');
  for (let line = 0; f.left > 0; line++) {
    checkItemCount(line, f.offset);
    const read = (): string =>
      `${quote(text.read('Text'), 100)} at ${inFrames ? `frame ${f.u32('Time')}` : milliseconds(f, 'Time')}`;
    f.group(`[${line}]`, read, (shown) => ({ shown }));
  }
  return { value };
}

/** Reads terminated text in the encoding that the frame's first byte gives. */
class TextReader {
  private code = LATIN1;
  /** A value with no byte-order mark takes the order of the one before it. */
  private utf16: Encoding = 'utf16le';

  constructor(
    private readonly f: Fields,
    private readonly warn: Warn,
  ) {}

  encoding(): void {
    const { role } = this.f;
    this.f.role = 'framing';
    this.code = this.f.choice('Encoding', ENCODINGS);
    this.f.role = role;
    if (this.code >= ENCODINGS.length)
      throw new Damage(this.f.offset - 1, `${this.code} is no text encoding of ID3v2.`);
  }

  /** The values take the names in turn. */
  readAll(...names: string[]): string[] {
    const values: string[] = [];
    const { f } = this;
    let end = f.end;
    while (end > f.offset && f.bytes.u8(end - 1) === 0) end--;
    for (; f.offset < end; checkItemCount(values.length, f.offset))
      values.push(this.read(names[values.length % names.length]));
    f.blob('Terminator', f.left, { role: 'framing' });
    return values;
  }

  read(name: string, code = this.code): string {
    const { f } = this;
    const { bytes, offset, end } = f;
    if (f.left === 0) return '';
    const unit = code === 1 || code === 2 ? 2 : 1;
    let stop = offset;
    while (stop + unit <= end && (unit === 1 ? bytes.u8(stop) : bytes.u16(stop)) !== 0) stop += unit;
    const found = code === LATIN1 ? undefined : byteOrderMark(bytes.peek(offset, Math.min(3, stop - offset)));
    const mark = found && (found.encoding === 'utf8') === (unit === 1) ? found : undefined;
    if (mark && unit === 2) this.utf16 = mark.encoding;
    // Writers of "ISO-8859-1" mostly ran on Windows, whose code page fills the unused 0x80 to 0x9F.
    const encoding = mark?.encoding ?? (['windows1252', this.utf16, 'utf16be', 'utf8'] as const)[code];
    const span = { offset: offset + (mark?.length ?? 0), length: stop - offset - (mark?.length ?? 0) };
    const type =
      code === LATIN1 ? ENCODINGS[LATIN1] : ENCODING_NAMES[encoding] + (mark ? ', after a byte-order mark' : '');
    if (encoding === 'utf8') checkUtf8(bytes, span, this.warn);
    f.leaf(name, Math.min(stop + unit, end) - offset, () => ({ ...textDetails(bytes, span, encoding), type }));
    return decodeText(bytes.peek(span.offset, Math.min(span.length, 1 << 16)), encoding);
  }
}

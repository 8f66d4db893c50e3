// Reads the content of an ID3v2 frame, according to its id.
import { byteSize, quote } from '../../bytes/format';
import type { Fields } from '../../decode/fields';
import type { Node } from '../../decode/node';
import { FRAME_NAMES, FRONT_COVER, genreNames, PICTURE_KINDS } from './id3-names';
import { data, identifier, MAX_INTEGER_BYTES, privateData, volumeAdjustments } from './id3v2-data';
import { LATIN1, TextReader } from './id3v2-text';
import type { SubFrames, TimedFrames } from './id3v2-timed';
import { pictureData, type TagFindings } from './tag';

const TITLES = new Map(FRAME_NAMES.map(([id, , title]) => [id, title]));
const FROM_V22 = new Map(FRAME_NAMES.map(([id, old]) => [old, id]));
/** iTunes' grouping, movement name and movement number: text frames whose ids do not start with T. */
const ITUNES_TEXT_FRAMES = ['GRP1', 'MVNM', 'MVIN'];

/** The four-letter id that means the same. */
export function modernId(id: string): string {
  return FROM_V22.get(id) ?? id;
}

export function frameTitle(id: string): string | undefined {
  return TITLES.get(modernId(id));
}

/** What a frame's row shows. `label` is the description that tells comments and custom texts apart. */
export type FrameDetails = Partial<Node> & { label?: string };

interface TagContext {
  version: number;
  subFrames: SubFrames;
  findings: TagFindings;
  timed: TimedFrames;
}

/** Reads a frame's content, and returns what its row shows. ID3v2.4 frames, section 4. */
export function frameBody(f: Fields, id: string, { version, subFrames, findings, timed }: TagContext): FrameDetails {
  const kind = modernId(id);
  const text = new TextReader(f, findings);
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
      return timed.synchronisedText(f, text);
    case 'APIC': {
      text.encoding();
      // ID3v2.2 has a three-letter format here. Under its id in a later version, some writers put "image/…" instead.
      const hasShortFormat = id.length === 3 && (version === 2 || !f.bytes.matches(f.offset, 'ima'));
      const type = hasShortFormat ? f.text('Format', 3, 'latin1') : text.read('MIME type', LATIN1);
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
      const rating = f.u8('Rating', 'From 1, the worst, to 255; 0 is none');
      return { shown: `${rating} from ${quote(user, 60)}`, value: counter(f) };
    }
    case 'PCNT':
      return { value: counter(f) };
    case 'CHAP':
      return timed.chapter(f, text, subFrames);
    case 'CTOC':
      return timed.tableOfContents(f, text, subFrames);
  }
  if (kind[0] === 'W') return { value: text.read('URL', LATIN1) };
  if (kind[0] !== 'T' && !ITUNES_TEXT_FRAMES.includes(kind)) return data(f);
  text.encoding();
  return labelled('', text.readAll('Text'), version);
}

/**
 * Only ID3v2.4 has several values in a frame. Taggers write them in earlier versions too, where players take the first.
 */
function labelled(label: string, values: string[], version: number): FrameDetails {
  const all = values.filter(Boolean).join(' / ');
  const value = version < 4 ? (values[0] ?? '') : all;
  const meaning =
    value === all ? undefined : 'Before ID3v2.4 a frame has one value, so most players show only the first';
  if (label) return { value, meaning, shown: `${label}: ${quote(all, 200)}`, label };
  return { value, meaning, shown: value === all ? undefined : quote(all, 200) };
}

/** ID3v2.3 4.4: a role, then a name. */
function people(values: string[]): Partial<Node> {
  const pairs = values.flatMap((role, i) => (i % 2 === 0 ? [role, values[i + 1]].filter(Boolean).join(': ') : []));
  return { value: pairs.join(' / ') };
}

function counter(f: Fields): number | undefined {
  if (f.left > 0 && f.left <= MAX_INTEGER_BYTES) return f.unsigned('Play count', f.left);
  f.blob('Play count', f.left);
  return undefined;
}

import { Bytes } from '../../../bytes/bytes';
import { byteOrderMark, decodeText, type Encoding, ENCODING_NAMES, wholeUtf8Length } from '../../../bytes/encodings';
import { byteSize, quote } from '../../../bytes/format';
import { progress, type Task } from '../../../bytes/task';
import { Fields } from '../../fields';
import { gap } from '../../node';
import { Damage, damageIn } from '../../problems';
import type { IsKnown, Unwrapped, Wrapping } from '../wrapper';

const CHUNK_SIZE = 1 << 16;
const HEAD_BYTES = 256;
const MAX_REPEATS = 2;
const UNICODE_ENCODINGS: Encoding[] = ['utf8', 'utf16le', 'utf16be'];
/** Five ASCII characters with a zero among them. A binary signature starts like that, and text does not. */
const BINARY_START = /^(?=[\0-\x7f]{5})[^]{0,4}\0/;
const FIRST_HIGH_BYTE = 0x80;
const HIGH_BYTES = Uint8Array.from({ length: 256 - FIRST_HIGH_BYTE }, (_, i) => FIRST_HIGH_BYTE + i);

interface CodePage {
  name: string;
  /** The characters of the high bytes, in one string for each variant of the code page. */
  highCharacters(): string[];
}

/** The code pages that give every byte a character, and that the four 0xFF bytes of a stream's header tell apart. */
const CODE_PAGES: CodePage[] = [
  {
    name: 'Latin-1 or Windows-1252',
    highCharacters: () => [decodeText(HIGH_BYTES, 'latin1'), decodeText(HIGH_BYTES, 'windows1252')],
  },
  { name: 'Windows-1250', highCharacters: () => [decodeText(HIGH_BYTES, 'windows-1250')] },
  { name: 'Windows-1251', highCharacters: () => [decodeText(HIGH_BYTES, 'windows-1251')] },
];

type BytesByCharacter = Map<string, number>;
const tables = new Map<CodePage, BytesByCharacter>();

function tableOf(page: CodePage): BytesByCharacter {
  const known = tables.get(page);
  if (known) return known;
  const table: BytesByCharacter = new Map();
  for (const characters of page.highCharacters()) {
    [...characters].forEach((char, i) => table.set(char, FIRST_HIGH_BYTE + i));
  }
  tables.set(page, table);
  return table;
}

/** The bytes that `text` was made from, up to a character that the code page does not have. */
function originalOf(text: string, table: BytesByCharacter): Uint8Array {
  const data = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i) < FIRST_HIGH_BYTE ? text.charCodeAt(i) : table.get(text[i]);
    if (byte === undefined) return data.subarray(0, i);
    data[i] = byte;
  }
  return data;
}

/**
 * Finds binary data that was read as text in an 8-bit code page and saved as Unicode (mojibake). That can be undone.
 */
export function findReencoding(bytes: Bytes, isRecognized: IsKnown, depth = 0): Wrapping | undefined {
  const head = bytes.slice(0, HEAD_BYTES);
  const mark = byteOrderMark(head);
  const start = mark?.length ?? 0;
  // A script may have put a byte-order mark before data that it left as it was.
  if (mark && isRecognized(Bytes.of(head.subarray(start)))) return undefined;
  for (const encoding of mark ? [mark.encoding] : UNICODE_ENCODINGS) {
    const text = decodeText(head.subarray(start), encoding);
    if (!BINARY_START.test(text)) continue;
    for (const page of CODE_PAGES) {
      const original = Bytes.of(originalOf(text, tableOf(page)));
      // The same mistake is often made twice.
      const mayBeReencoded = depth < MAX_REPEATS && original.length < head.length;
      if (isRecognized(original) || (mayBeReencoded && findReencoding(original, isRecognized, depth + 1)))
        return undoing(bytes, start, encoding, page);
    }
  }
  return undefined;
}

function undoing(bytes: Bytes, start: number, encoding: Encoding, page: CodePage): Wrapping {
  return {
    name: 'text-encoding',
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, 0, bytes.length);
      const first = output.length;
      const history = `read as ${page.name} text and saved as ${ENCODING_NAMES[encoding]}`;
      problems.warn(
        0,
        `These bytes were ${history}, which .NET cannot read. That is undone here. The code page is a guess: if it was a related one, a few bytes are wrong.`,
      );
      let at = start;
      let damage: Damage | undefined;
      while (at < bytes.length && !damage) {
        damage = damageIn(() => {
          const chunk = bytes.peek(at, CHUNK_SIZE);
          const maySplitCharacter = encoding === 'utf8' && at + CHUNK_SIZE < bytes.length;
          const length = maySplitCharacter ? wholeUtf8Length(chunk) : chunk.length;
          const text = decodeText(chunk.subarray(0, length), encoding);
          const original = originalOf(text, tableOf(page));
          output.write(original, at);
          if (original.length === text.length) {
            at += length;
            return;
          }
          const undone = text.slice(0, original.length);
          at += encoding === 'utf8' ? new TextEncoder().encode(undone).length : 2 * undone.length;
          throw new Damage(
            at,
            `${quote(text[original.length])} stands for no byte in ${page.name}, so decoding stops here.`,
          );
        });
        yield progress('Decoding text', at, bytes.length);
      }
      if (damage) problems.error(damage.offset, damage.message);
      const link = output.since(first);
      f.blob('Byte-order mark', start);
      f.blob('Text', at - start, {
        role: 'payload',
        shown: `→ ${byteSize(link.length)}`,
        meaning: `Bytes that were ${history}`,
        link,
      });
      if (f.left > 0) f.nodes.push(gap('Not decoded', f.offset, f.end));
      return { nodes: f.nodes };
    },
  };
}

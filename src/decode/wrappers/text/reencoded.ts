import { Bytes } from '../../../bytes/bytes';
import { byteOrderMark, decodeText, type Encoding, ENCODING_NAMES, wholeUtf8Length } from '../../../bytes/encodings';
import { byteSize, quote } from '../../../bytes/format';
import { progress, type Task } from '../../../bytes/task';
import { Fields } from '../../fields';
import { gap } from '../../node';
import { Damage, damageIn } from '../../problems';
import type { IsKnown, Unwrapped, Wrapping } from '../wrapper';

const CHUNK = 1 << 16;
const HEAD = 256;
const MAX_REPEATS = 2;
const UNICODE_ENCODINGS: Encoding[] = ['utf8', 'utf16le', 'utf16be'];
/** ASCII with a zero in it, which is how signatures go and text does not. */
const BINARY_START = /^(?=[\0-\x7f]{5})[^]{0,4}\0/;
const HIGH_BYTES = Uint8Array.from({ length: 128 }, (_, i) => 128 + i);

/** The code pages that give every byte a character, and that the four 0xFF bytes of a header tell apart. */
const CODE_PAGES: [name: string, highCharacters: () => string[]][] = [
  ['Latin-1 or Windows-1252', () => [decodeText(HIGH_BYTES, 'latin1'), decodeText(HIGH_BYTES, 'windows1252')]],
  ['Windows-1250', () => [new TextDecoder('windows-1250').decode(HIGH_BYTES)]],
  ['Windows-1251', () => [new TextDecoder('windows-1251').decode(HIGH_BYTES)]],
];

type ByteOf = Map<string, number>;
const tables = new Map<string, ByteOf>();

function tableOf([name, highCharacters]: (typeof CODE_PAGES)[number]): ByteOf {
  const table =
    tables.get(name) ?? new Map(highCharacters().flatMap((all) => [...all].map((char, i) => [char, 128 + i] as const)));
  tables.set(name, table);
  return table;
}

/** The bytes that `text` was made from, up to a character that the code page does not have. */
function originalOf(text: string, table: ByteOf): Uint8Array {
  const data = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const byte = text.charCodeAt(i) < 128 ? text.charCodeAt(i) : table.get(text[i]);
    if (byte === undefined) return data.subarray(0, i);
    data[i] = byte;
  }
  return data;
}

/** Finds binary data that was read as text in an 8-bit code page and saved as Unicode. That can be undone. */
export function findReencoding(bytes: Bytes, isRecognized: IsKnown, depth = 0): Wrapping | undefined {
  const head = bytes.slice(0, HEAD);
  const mark = byteOrderMark(head);
  const start = mark?.length ?? 0;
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

function undoing(bytes: Bytes, start: number, encoding: Encoding, page: (typeof CODE_PAGES)[number]): Wrapping {
  return {
    name: 'text-encoding',
    *unwrap(output, problems): Task<Unwrapped> {
      const f = new Fields(bytes, 0, bytes.length);
      const first = output.length;
      const history = `read as ${page[0]} text and saved as ${ENCODING_NAMES[encoding]}`;
      problems.warn(
        0,
        `These bytes were ${history}, which .NET cannot read. That is undone here. The code page is a guess: if it was a related one, a few bytes are wrong.`,
      );
      let [at, damage]: [number, Damage | undefined] = [start, undefined];
      while (at < bytes.length && !damage) {
        damage = damageIn(() => {
          const chunk = bytes.peek(at, CHUNK);
          const length = (encoding === 'utf8' && at + CHUNK < bytes.length && wholeUtf8Length(chunk)) || chunk.length;
          const text = decodeText(chunk.subarray(0, length), encoding);
          const original = originalOf(text, tableOf(page));
          output.write(original, at);
          if (original.length === text.length) return void (at += length);
          const undone = text.slice(0, original.length);
          at += encoding === 'utf8' ? new TextEncoder().encode(undone).length : 2 * undone.length;
          throw new Damage(
            at,
            `${quote(text[original.length])} stands for no byte in ${page[0]}, so decoding stops here.`,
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

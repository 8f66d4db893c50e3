// Small formats of nested values, for the tests of what all such formats share.
import { cutShort } from '../../src/decode/fields';
import type { Syntax, Token } from '../../src/decode/nested/syntax';
import { Damage } from '../../src/decode/problems';
import { nestedFormat } from '../../src/formats/nested-format';

/** How a list or a map says where it ends. */
export type Ending = 'count' | 'length' | 'terminator';
export type Plain = null | number | string | Plain[] | { [key: string]: Plain };

/** A letter, and then for all but null and the terminator a UInt32: the number, a length or a count. */
function syntaxOf(ending: Ending): Syntax {
  return {
    token(bytes, offset, end): Token {
      const letter = String.fromCharCode(bytes.u8(offset));
      if (letter === 'N') return { kind: 'scalar', type: 'nil', headLength: 0, contentLength: 1 };
      if (letter === 'E') return { kind: 'terminator', type: 'end', headLength: 1 };
      if (letter === 'I') return { kind: 'scalar', type: 'uint', headLength: 1, contentLength: 4 };
      if (!'SLM'.includes(letter)) throw new Damage(offset, 'No value starts so.');
      if (offset + 5 > end) throw cutShort('a head', offset, 5, end);
      const number = bytes.u32(offset + 1);
      if (letter === 'S') return { kind: 'text', type: 'string', headLength: 5, contentLength: number };
      const kind = letter === 'L' ? 'list' : 'map';
      const size = { count: { count: number }, length: { contentLength: number }, terminator: {} }[ending];
      return { kind, type: kind, headLength: 5, ...size };
    },
    scalar: (bytes, { type }, { offset }) => (type === 'nil' ? null : bytes.u32(offset)),
    describe(f) {
      f.u8('Letter');
      if (f.left > 0) f.u32('Size');
    },
  };
}

export const formatWith = (ending: Ending) =>
  nestedFormat({ id: ending, title: 'Letters', description: '', extensions: ['.letters'], syntax: syntaxOf(ending) });

export function encode(value: Plain, ending: Ending): Buffer {
  const head = (letter: string, number: number) => {
    const bytes = Buffer.alloc(5, letter);
    bytes.writeUInt32LE(number, 1);
    return bytes;
  };
  if (value === null) return Buffer.from('N');
  if (typeof value === 'number') return head('I', value);
  if (typeof value === 'string') return Buffer.concat([head('S', Buffer.byteLength(value)), Buffer.from(value)]);
  const children = Array.isArray(value) ? value : Object.entries(value).flat();
  const content = Buffer.concat(children.map((child) => encode(child, ending)));
  const size = { count: Object.keys(value).length, length: content.length, terminator: 0 }[ending];
  return Buffer.concat([
    head(Array.isArray(value) ? 'L' : 'M', size),
    content,
    Buffer.from(ending === 'terminator' ? 'E' : ''),
  ]);
}

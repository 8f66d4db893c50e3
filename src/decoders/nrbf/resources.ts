import type { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { endOf, type Span } from '../../bytes/span';
import { Fields } from '../fields';
import { damageIn } from '../problems';
import { lengthPrefix, prefixedText } from './primitives';
import { itemCount } from './records';

/** An entry of a `.resources` file. */
export interface ResourceEntry {
  name: string;
  offset: number;
  /** Where the entry is plain bytes and not a stream. */
  content?: Span;
}

const enum TypeCode {
  ByteArray = 0x20,
  Stream = 0x21,
  FirstUserType = 0x40,
}

/** How System.Resources.Extensions says that it has stored a user type. */
const enum Stored {
  TypeConverterBytes = 2,
  ActivatorStream = 4,
}

/** More than the readers' names or a resource's take. */
const MAX_NAME_BYTES = 1 << 12;

/** In order of offset. Empty where the tables are damaged: the streams are found without them. */
export function resourceEntries(bytes: Bytes): ResourceEntry[] {
  let entries: ResourceEntry[] = [];
  damageIn(() => (entries = readEntries(bytes)));
  return entries.sort((a, b) => a.offset - b.offset);
}

function readEntries(bytes: Bytes): ResourceEntry[] {
  const at = (offset: number): Fields => new Fields(bytes, offset, bytes.length, true);
  const f = at(8);
  const readers = f.text('ReaderTypes', Math.min(f.u32('HeaderLength'), MAX_NAME_BYTES), 'latin1');
  const [version, total, types] = [f.int32('Version'), itemCount(f, 'ResourceCount'), itemCount(f, 'TypeCount')];
  for (let i = 0; i < types; i++) f.offset = endOf(prefixedText(bytes, f.offset));
  f.blob('Padding and hashes', (-f.offset & 7) + 4 * total);
  const positions = Array.from({ length: total }, () => f.u32('NamePosition'));
  const [data, names] = [f.u32('DataOffset'), f.offset];
  return positions.map((position) => {
    const spelled = prefixedText(bytes, Math.min(names + position, bytes.length));
    const name = decodeText(bytes.peek(spelled.offset, Math.min(spelled.length, MAX_NAME_BYTES)), 'utf16le');
    const offset = Math.min(data + at(endOf(spelled)).u32('DataPosition'), bytes.length);
    const code = lengthPrefix(bytes, offset, bytes.length);
    const value = at(offset + code.width);
    if (version > 1 && (code.value === TypeCode.ByteArray || code.value === TypeCode.Stream)) {
      const length = value.u32('Length');
      value.need('the resource', length);
      return { name, offset, content: { offset: value.offset, length } };
    }
    const how =
      code.value >= TypeCode.FirstUserType && readers.includes('DeserializingResourceReader') ? value.u8('Format') : 0;
    const isBytes = how === Stored.TypeConverterBytes || how === Stored.ActivatorStream;
    return { name, offset, content: isBytes ? prefixedText(bytes, value.offset) : undefined };
  });
}

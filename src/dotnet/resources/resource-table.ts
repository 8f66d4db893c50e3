import type { Bytes } from '../../bytes/bytes';
import { decodeText } from '../../bytes/encodings';
import { endOf, type Span } from '../../bytes/span';
import { Fields } from '../../decode/fields';
import { type Damage, damageIn } from '../../decode/problems';
import { itemCount, lengthPrefix, prefixedText } from '../binary-reader';

export const RESOURCES_MAGIC = '\xce\xca\xef\xbe';

/** An entry of a `.resources` file. */
export interface ResourceEntry {
  name: string;
  offset: number;
  /** `text` is a string, a number or another simple value. */
  kind: 'bytes' | 'stream' | 'text' | 'null' | 'damaged';
  /** Where the value is, for the kind `bytes`. */
  content?: Span;
}

export interface ResourceTable {
  /** In order of offset. */
  entries: ResourceEntry[];
  /** The first fault of the tables. The streams are found without them. */
  damage?: Damage;
}

const enum TypeCode {
  Null = 0,
  ByteArray = 0x20,
  Stream = 0x21,
  FirstUserType = 0x40,
}

/** How System.Resources.Extensions says that it has stored a user type. */
const enum StoredFormat {
  BinaryFormatter = 1,
  TypeConverterBytes = 2,
  ActivatorStream = 4,
}

const TEXT_TYPE = /^System\.(String|S?Byte|U?Int\d\d|Single|Double|Decimal|DateTime|TimeSpan)(,|$)/;
/** More than the readers' names or a resource's take. */
const MAX_NAME_BYTES = 1 << 12;

/** More than any name that TEXT_TYPE matches. */
const TYPE_NAME_HEAD_BYTES = 32;
/** After the magic number and the header's version. */
const HEADER_LENGTH_OFFSET = 8;
/** -1 as a 7-bit integer. */
const NULL_IN_VERSION_1 = '\xff\xff\xff\xff\x0f';

/** Reads the tables as .NET's ResourceReader does. */
export function resourceTable(bytes: Bytes): ResourceTable {
  const table: ResourceTable = { entries: [] };
  const damage = damageIn(() => readEntries(bytes, table));
  return { entries: table.entries.sort((a, b) => a.offset - b.offset), damage: damage ?? table.damage };
}

function readEntries(bytes: Bytes, table: ResourceTable): void {
  const fieldsAt = (offset: number): Fields => new Fields(bytes, offset, bytes.length, true);
  const f = fieldsAt(HEADER_LENGTH_OFFSET);
  const readers = f.text('ReaderTypes', Math.min(f.u32('HeaderLength'), MAX_NAME_BYTES), 'latin1');
  const version = f.int32('Version');
  const total = itemCount(f, 'ResourceCount');
  const typeCount = itemCount(f, 'TypeCount');
  const isTextType: boolean[] = [];
  for (let i = 0; i < typeCount; i++) {
    const nameSpan = prefixedText(bytes, f.offset);
    isTextType.push(
      TEXT_TYPE.test(
        decodeText(bytes.peek(nameSpan.offset, Math.min(nameSpan.length, TYPE_NAME_HEAD_BYTES)), 'latin1'),
      ),
    );
    f.offset = endOf(nameSpan);
  }
  const paddingToEightBytes = -f.offset & 7;
  f.blob('Padding and hashes', paddingToEightBytes + 4 * total);
  const positions = Array.from({ length: total }, () => f.u32('NamePosition'));
  const dataStart = f.u32('DataOffset');
  const namesStart = f.offset;

  function contentAt(offset: number): Pick<ResourceEntry, 'kind' | 'content'> {
    // Version 1 has the number of a type, or -1 for null, in place of a code.
    if (version === 1 && bytes.matches(offset, NULL_IN_VERSION_1)) return { kind: 'null' };
    const code = lengthPrefix(bytes, offset, bytes.length);
    const value = fieldsAt(offset + code.width);
    if (version === 1) return { kind: isTextType[code.value] ? 'text' : 'stream' };
    if (code.value === TypeCode.ByteArray || code.value === TypeCode.Stream) {
      const length = value.u32('Length');
      value.need('the resource', length);
      return { kind: 'bytes', content: { offset: value.offset, length } };
    }
    if (code.value < TypeCode.FirstUserType) return { kind: code.value === TypeCode.Null ? 'null' : 'text' };
    const format = readers.includes('DeserializingResourceReader') ? value.u8('Format') : StoredFormat.BinaryFormatter;
    if (format === StoredFormat.TypeConverterBytes || format === StoredFormat.ActivatorStream)
      return { kind: 'bytes', content: prefixedText(bytes, value.offset) };
    return { kind: format === StoredFormat.BinaryFormatter ? 'stream' : 'text' };
  }

  for (const position of positions) {
    const nameSpan = prefixedText(bytes, Math.min(namesStart + position, bytes.length));
    const name = decodeText(bytes.peek(nameSpan.offset, Math.min(nameSpan.length, MAX_NAME_BYTES)), 'utf16le');
    const offset = Math.min(dataStart + fieldsAt(endOf(nameSpan)).u32('DataPosition'), bytes.length);
    const entry: ResourceEntry = { name, offset, kind: 'damaged' };
    const damage = damageIn(() => Object.assign(entry, contentAt(offset)));
    table.damage ??= damage;
    table.entries.push(entry);
  }
}

// The extended header of an ID3v2 tag, and the kinds of field that all of its headers use.
import { count, hex, hexBytes } from '../../bytes/format';
import type { BitSpec, Fields } from '../../decode/fields';
import type { Claim } from './info-frame';
import type { Warn } from './tag';
import { syncsafe } from './tag-locations';

/** Flags of the extended header. */
const V3_HAS_CRC = 0x8000;
const V4_IS_UPDATE = 0x40;
const V4_HAS_CRC = 0x20;
const V4_HAS_RESTRICTIONS = 0x10;
/** 32 bits, at seven bits a byte. */
const V4_CRC_LENGTH = 5;

export const flag = (name: string): BitSpec => [name, 1, ['no', 'yes']];

export function syncsafeField(f: Fields, name: string, meaning?: (value: number) => string): number {
  f.need(name, 4);
  const data = f.bytes.slice(f.offset, 4);
  const value = syncsafe(f.bytes.u32(f.offset, false));
  const terms = Array.from(data, (byte, i) => (i === 3 ? `${byte & 0x7f}` : `${byte & 0x7f}×${count(128 ** (3 - i))}`));
  const working = `${hexBytes(data)} → ${terms.filter((term) => !term.startsWith('0×')).join(' + ')} = ${count(value)} = ${hex(value)}`;
  f.leaf(name, 4, () => ({ value, type: 'Syncsafe integer, seven bits a byte', meaning: meaning?.(value), working }));
  return value;
}

interface ExtendedHeader {
  crc?: Claim;
  /** The tag updates an earlier one. */
  isUpdate?: boolean;
}

/** Section 3.2 of ID3v2.3 and of ID3v2.4 */
export function extendedHeader(f: Fields, version: number, warn: Warn): ExtendedHeader {
  // In ID3v2.4 the size counts its own four bytes.
  const size = version === 4 ? syncsafeField(f, 'Size') - 4 : f.u32('Size');
  f.need('the extended header', size);
  let header: ExtendedHeader = {};
  const damage = f.within(Math.max(0, size), () => {
    header = version === 4 ? extendedFields4(f) : extendedFields3(f);
  });
  if (damage) warn(damage.offset, damage.message);
  return header;
}

function extendedFields3(f: Fields): ExtendedHeader {
  const flags = f.bits('Flags', 2, [flag('CRC'), ['Unused', 15]]);
  f.u32('Padding size');
  if (!(flags & V3_HAS_CRC)) return {};
  return {
    crc: {
      offset: f.offset,
      value: f.u32('CRC', (value) => ({ shown: hex(value, 8), meaning: 'CRC-32 of the frames' })),
    },
  };
}

function extendedFields4(f: Fields): ExtendedHeader {
  f.u8('Flag bytes');
  const flags = f.bits('Flags', 1, [['Unused', 1], flag('Update'), flag('CRC'), flag('Restrictions'), ['Unused', 4]]);
  const header: ExtendedHeader = { isUpdate: (flags & V4_IS_UPDATE) !== 0 };
  // Each flag that is set has a length and that much data.
  if (flags & V4_IS_UPDATE) f.blob('Update', f.u8('Update length'));
  if (flags & V4_HAS_CRC) header.crc = crcField4(f);
  if (flags & V4_HAS_RESTRICTIONS) f.blob('Restrictions', f.u8('Restrictions length'));
  return header;
}

function crcField4(f: Fields): Claim | undefined {
  const length = f.u8('CRC length');
  if (length !== V4_CRC_LENGTH) {
    f.blob('CRC', length);
    return undefined;
  }
  f.need('CRC', length);
  const { offset } = f;
  const value = f.bytes.slice(offset, length).reduce((sum, byte) => sum * 128 + (byte & 0x7f), 0) % 2 ** 32;
  f.blob('CRC', length, { shown: hex(value, 8), meaning: 'CRC-32 of the frames and padding, seven bits a byte' });
  return { offset, value };
}

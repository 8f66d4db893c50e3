import type { Bytes } from './bytes';
import { count, hexBytes } from './format';

export interface SevenBitInteger {
  value: number;
  width: number;
}

// [MS-NRBF] 2.1.1.6 allows five bytes and 31 bits, which leaves three bits for the fifth byte.
const MAX_WIDTH = 5;
const MAX_FIFTH_BYTE = 0b111;

/** BinaryWriter's integer (LEB128): seven bits a byte, low group first. */
export function readSevenBit(bytes: Bytes, offset: number, end: number): SevenBitInteger | 'cut' | 'too long' {
  let value = 0;
  for (let width = 1; ; width++) {
    if (offset + width > end) return 'cut';
    const byte = bytes.u8(offset + width - 1);
    if (width === MAX_WIDTH && byte > MAX_FIFTH_BYTE) return 'too long';
    value |= (byte & 0x7f) << (7 * (width - 1));
    if (byte < 0x80) return { value, width };
  }
}

/** The arithmetic, such as "80 01 → 0 + 1×128 = 128". */
export function sevenBitWorking(data: Uint8Array): string {
  const terms = Array.from(data, (byte, i) => (i === 0 ? `${byte & 0x7f}` : `${byte & 0x7f}×${count(128 ** i)}`));
  const total = data.reduce((sum, byte, i) => sum + (byte & 0x7f) * 128 ** i, 0);
  return `${hexBytes(data)} → ${terms.join(' + ')}${data.length > 1 ? ` = ${count(total)}` : ''}`;
}

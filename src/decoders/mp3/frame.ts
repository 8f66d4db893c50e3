import type { Bytes } from '../../bytes/bytes';
import { hex } from '../../bytes/format';
import type { Fields } from '../fields';
import { type Header, headerBits, lengthWorking, sideInfoLength } from './header';
import { infoHeader, type InfoHeader } from './info-frame';

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x8005 : crc << 1;
  return crc;
});

/** ISO 11172-3 2.4.3.1: over the header's last two bytes and the side information. */
export function layer3Crc(bytes: Bytes, frame: number, sideLength: number): number {
  let crc = 0xffff;
  for (let i = 2; i < 6 + sideLength; i++) {
    if (i !== 4 && i !== 5) crc = ((crc << 8) ^ CRC_TABLE[(crc >> 8) ^ bytes.u8(frame + i)]) & 0xffff;
  }
  return crc;
}

export function frameFields(f: Fields, header: Header, info?: InfoHeader): void {
  const start = f.offset;
  const word = f.bytes.u32(start, false);
  const sideLength = header.layer === 3 ? sideInfoLength(header, word) : 0;
  f.littleEndian = false;
  f.bits('Header', 4, headerBits(header, word), () => ({
    meaning: 'Says how the frame is coded, and so how long it is',
    working: lengthWorking(header),
  }));
  if (header.hasCrc) {
    const computed = header.layer === 3 && f.left >= 2 + sideLength ? layer3Crc(f.bytes, start, sideLength) : undefined;
    f.u16('CRC', (stored) => ({
      shown: `${hex(stored, 4)} ${computed === undefined ? 'not checked' : computed === stored ? 'correct' : `wrong: computed ${hex(computed, 4)}`}`,
      meaning:
        header.layer === 3 ? 'CRC-16 of the header and side information' : 'CRC-16 of the header and bit allocation',
    }));
  }
  f.blob('Side information', info ? info.offset - f.offset : sideLength, {
    meaning: 'Where the audio data starts, and the tables and gains that decode it',
  });
  if (info) {
    infoHeader(f, info.kind);
    return f.blob('Unused', f.left, { meaning: 'Fills the frame, which plays as silence' });
  }
  f.role = 'payload';
  f.blob('Audio data', f.left, {
    meaning:
      header.layer === 3
        ? 'Huffman-coded spectrum; some may belong to later frames'
        : 'Bit allocation, scale factors and samples',
  });
}

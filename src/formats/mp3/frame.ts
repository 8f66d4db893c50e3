// The fields of one MPEG audio frame, as the tree shows them.
import { hex } from '../../bytes/format';
import type { Fields } from '../../decode/fields';
import { frameCrc } from './crc';
import { type Header, headerBits, lengthWorking } from './header';
import { infoHeader, type InfoHeader } from './info-frame';
import { sideInfo } from './side-info';

/** What the CRC covers besides the header, by layer. */
const PROTECTED = ['', 'bit allocation', 'bit allocation and scale factor selection', 'side information'];

export function frameFields(f: Fields, header: Header, info?: InfoHeader): void {
  const start = f.offset;
  const word = f.bytes.u32(start, false);
  f.littleEndian = false;
  f.bits('Header', 4, headerBits(header, word), () => ({
    meaning: 'Says how the frame is coded, and so how long it is',
    working: lengthWorking(header),
  }));
  if (header.hasCrc) {
    const computed = frameCrc(f.bytes, header, start, f.end);
    f.u16('CRC', (stored) => ({
      shown: `${hex(stored, 4)} ${crcVerdict(stored, computed)}`,
      meaning: `CRC-16 of the header and ${PROTECTED[header.layer]}`,
    }));
  }
  if (info) {
    f.blob('Side information', info.offset - f.offset, { meaning: 'Empty, since this frame holds no audio' });
    infoHeader(f, info);
    f.blob('Unused', f.left, { meaning: 'Fills the frame, which plays as silence' });
    return;
  }
  if (header.layer === 3) sideInfo(f, header, word);
  f.role = 'payload';
  f.blob('Audio data', f.left, {
    meaning:
      header.layer === 3
        ? 'Huffman-coded spectrum; some may belong to later frames'
        : 'Bit allocation, scale factors and samples',
  });
}

function crcVerdict(stored: number, computed: number | undefined): string {
  if (computed === undefined) return 'not checked';
  return computed === stored ? 'correct' : `wrong: computed ${hex(computed, 4)}`;
}

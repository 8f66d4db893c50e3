import { hex } from '../../bytes/format';
import type { Fields } from '../../decode/fields';
import { frameCrc } from './crc';
import { type Header, headerBits, lengthWorking } from './header';
import { infoHeader, type InfoHeader } from './info-frame';
import { sideInfo } from './side-info';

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
      shown: `${hex(stored, 4)} ${computed === undefined ? 'not checked' : computed === stored ? 'correct' : `wrong: computed ${hex(computed, 4)}`}`,
      meaning: `CRC-16 of the header and ${PROTECTED[header.layer]}`,
    }));
  }
  if (info) {
    f.blob('Side information', info.offset - f.offset, { meaning: 'Empty, since this frame holds no audio' });
    infoHeader(f, info);
    return f.blob('Unused', f.left, { meaning: 'Fills the frame, which plays as silence' });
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

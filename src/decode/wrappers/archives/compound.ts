import type { Bytes } from '../../../bytes/bytes';
import { lastAtMost } from '../../../bytes/columns';
import { decodeText } from '../../../bytes/encodings';
import { count, plural } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { type Progress, progress } from '../../../bytes/task';
import { cutShort } from '../../fields';
import { Damage, type Problems } from '../../problems';
import { type Archive, type Entry, extend, lengthOf } from './entry';

// [MS-CFB] 2.2 to 2.6
const HEADER_LENGTH = 512;
const FAT_SECTORS_IN_HEADER = 109;
const ENTRY_LENGTH = 128;
const MINI_SECTOR = 64;
const MINI_STREAM_CUTOFF = 4096;
/** Numbers from here on mark the end of a chain, or a sector with no data. */
const LAST_SECTOR = 0xfffffffa;
const enum Kind {
  Storage = 1,
  Stream = 2,
}
const MAX_PATH = 1000;

/** The format of `.suo`, `.msg` and the older Office files: a file system of sectors. */
export const compoundFile: Archive = {
  name: 'compound',
  magic: '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1',
  ownBytes: 'Tables and free sectors',
  listsAll: true,
  entries: (bytes, problems) => new CompoundFile(bytes, problems).entries(),
};

/** Finds the place in the file of an offset in some extents; -1 past their end. */
function locator(extents: Span[], width: number): (offset: number) => number {
  let total = 0;
  const starts = extents.map(({ length }) => (total += length) - length);
  return (offset) => {
    if (offset + width > total) return -1;
    const i = lastAtMost(starts.length, (n) => starts[n], offset);
    return offset - starts[i] + width <= extents[i].length ? extents[i].offset + offset - starts[i] : -1;
  };
}

/** Sectors of one size, and the table that chains them. */
interface Sectors {
  size: number;
  offsetOf(sector: number): number;
  linkOf(offsetInTable: number): number;
  /** No sector is in two chains, or twice in one. */
  isTaken: Uint8Array;
}

class CompoundFile {
  private readonly sectors: Sectors;

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
  ) {
    if (bytes.length < HEADER_LENGTH) throw cutShort('the header', 0, HEADER_LENGTH, bytes.length);
    const shift = bytes.u16(30);
    if (shift !== 9 && shift !== 12)
      throw new Damage(30, `Sectors have 512 or 4,096 bytes, not 2 to the power ${shift}.`);
    const size = 1 << shift;
    const offsetOf = (sector: number): number => ((sector + 1) * size < bytes.length ? (sector + 1) * size : -1);
    const linkOf = locator(this.fatExtents(size, offsetOf), 4);
    this.sectors = { size, offsetOf, linkOf, isTaken: new Uint8Array(Math.ceil(bytes.length / size)) };
  }

  *entries(): Generator<Entry | Progress> {
    const { bytes, sectors, problems } = this;
    const entryAt = locator(this.chain(sectors, bytes.u32(48)), ENTRY_LENGTH);
    const root = entryAt(0);
    if (root < 0) throw new Damage(48, 'The directory is not where the header puts it.');
    const miniStream = this.chain(sectors, bytes.u32(root + 116));
    const inMiniStream = locator(miniStream, 1);
    const miniSectors: Sectors = {
      size: MINI_SECTOR,
      offsetOf: (sector) => inMiniStream(sector * MINI_SECTOR),
      linkOf: locator(this.chain(sectors, bytes.u32(60)), 4),
      isTaken: new Uint8Array(Math.ceil(lengthOf(miniStream) / MINI_SECTOR)),
    };
    const nameAt = (at: number): string =>
      decodeText(bytes.peek(at, Math.max(0, Math.min(64, bytes.u16(at + 64)) - 2)), 'utf16le');
    const seen = new Set([0]);
    const streams: { id: number; at: number; name: string }[] = [];
    for (const pending = [{ id: bytes.u32(root + 76), folder: '' }]; pending.length > 0;) {
      const [{ id, folder }] = pending.splice(-1);
      if (id >= LAST_SECTOR) continue;
      const at = entryAt(id * ENTRY_LENGTH);
      if (at < 0 || seen.has(id)) {
        problems.error(root, `Entry ${id} of the directory is ${at < 0 ? 'missing' : 'listed twice'}.`);
        continue;
      }
      seen.add(id);
      const name = folder + nameAt(at);
      pending.push({ id: bytes.u32(at + 68), folder }, { id: bytes.u32(at + 72), folder });
      if (bytes.u8(at + 66) === Kind.Storage)
        pending.push({ id: bytes.u32(at + 76), folder: `${name.slice(-MAX_PATH)}/` });
      else if (bytes.u8(at + 66) === Kind.Stream) streams.push({ id, at, name });
      else problems.error(at + 66, `The directory lists ${name}, which is neither a stream nor a storage.`);
    }
    for (let id = 1, at; (at = entryAt(id * ENTRY_LENGTH)) >= 0; id++) {
      if (!seen.has(id) && bytes.u8(at + 66) === Kind.Stream && bytes.u32(at + 120) > 0)
        problems.warn(at, `No storage lists the stream ${nameAt(at)}, so it is left out.`);
    }
    for (const [done, { at, name }] of streams.sort((a, b) => a.id - b.id).entries()) {
      // Old writers leave the high half of a size uninitialised.
      const size = sectors.size === HEADER_LENGTH ? bytes.u32(at + 120) : Number(bytes.u64(at + 120));
      const extents = this.chain(size < MINI_STREAM_CUTOFF ? miniSectors : sectors, bytes.u32(at + 116), size);
      const found = lengthOf(extents);
      if (found < size)
        problems.error(at, `Cut short: ${name} needs ${plural(size, 'byte')}, and its sectors hold ${count(found)}.`);
      if (found > 0) yield { name, extents };
      yield progress('Looking into entries', done, streams.length);
    }
  }

  /** The header lists the first of the table's sectors, and a chain of further lists the rest. */
  private fatExtents(size: number, offsetOf: (sector: number) => number): Span[] {
    const { bytes } = this;
    const extents: Span[] = [];
    let [list, listed, next] = [76, FAT_SECTORS_IN_HEADER, bytes.u32(68)];
    for (let left = Math.min(bytes.u32(44), Math.ceil(bytes.length / size)); left > 0; left--, listed--, list += 4) {
      if (listed === 0) {
        list = offsetOf(next);
        if (list < 0 || list + size > bytes.length) break;
        [listed, next] = [size / 4 - 1, bytes.u32(list + size - 4)];
      }
      const offset = offsetOf(bytes.u32(list));
      if (offset < 0) {
        this.problems.error(list, 'Cut short: a part of the table of sectors lies past the end.');
        break;
      }
      extend(extents, offset, Math.min(size, bytes.length - offset));
      if (offset + size > bytes.length) break;
    }
    return extents;
  }

  private chain({ size, offsetOf, linkOf, isTaken }: Sectors, sector: number, length = Infinity): Span[] {
    const { bytes } = this;
    const extents: Span[] = [];
    for (let offset; length > 0 && sector < LAST_SECTOR && (offset = offsetOf(sector)) >= 0 && !isTaken[sector];) {
      isTaken[sector] = 1;
      const wanted = Math.min(size, length);
      extend(extents, offset, Math.min(wanted, bytes.length - offset));
      if (offset + wanted > bytes.length) break;
      length -= wanted;
      const link = linkOf(sector * 4);
      sector = link < 0 ? LAST_SECTOR : bytes.u32(link);
    }
    return extents;
  }
}

import type { Bytes } from '../../../bytes/bytes';
import { lastAtMost } from '../../../bytes/columns';
import { decodeText } from '../../../bytes/encodings';
import { count, plural } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { type Progress, progress } from '../../../bytes/task';
import { cutShort } from '../../fields';
import { Damage, type Problems } from '../../problems';
import { type Archive, type Entry, extend, lengthOf, startsOf } from './entry';

/** [MS-CFB] 2.2: the offsets of the header's fields. */
const enum Header {
  SectorShift = 30,
  NumberOfFatSectors = 44,
  FirstDirectorySectorLocation = 48,
  FirstMiniFatSectorLocation = 60,
  FirstDifatSectorLocation = 68,
  Difat = 76,
}
const HEADER_LENGTH = 512;
const DIFAT_ENTRIES_IN_HEADER = 109;
const VERSION_3_SECTOR_SIZE = 512;
const VERSION_3_SECTOR_SHIFT = 9;
const VERSION_4_SECTOR_SHIFT = 12;
const MINI_SECTOR_SIZE = 64;
/** A smaller stream is stored in mini sectors, inside the mini stream. */
const MINI_STREAM_CUTOFF = 4096;
const SECTOR_NUMBER_LENGTH = 4;
/** [MS-CFB] 2.1, MAXREGSECT and MAXREGSID. The numbers above it mark the end of a chain, a free sector or no entry. */
const MAX_REGULAR_NUMBER = 0xfffffffa;

/** [MS-CFB] 2.6.1: the offsets of a directory entry's fields. It starts with its name. */
const enum DirectoryEntry {
  NameLength = 64,
  ObjectType = 66,
  LeftSiblingId = 68,
  RightSiblingId = 72,
  ChildId = 76,
  StartingSectorLocation = 116,
  StreamSize = 120,
}
const ENTRY_LENGTH = 128;
const MAX_NAME_BYTES = 64;
const enum ObjectType {
  Storage = 1,
  Stream = 2,
}
/** A folder's path is cut to this, so that deep nesting cannot make the names take quadratic space. */
const MAX_PATH_LENGTH = 1000;

/** The format of `.suo`, `.msg` and the older Office files: a file system with a file allocation table (FAT). */
export const compoundFile: Archive = {
  name: 'compound',
  magic: '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1',
  ownBytes: 'Tables and free sectors',
  listsAll: true,
  entries: (bytes, problems) => new CompoundFile(bytes, problems).entries(),
};

/** Maps an offset in some data to its offset in the file, or to -1 where the file does not have it. */
type OffsetMap = (offset: number) => number;

/** For items of `width` bytes in the data that these extents hold. */
function offsetMapOf(extents: Span[], width: number): OffsetMap {
  const starts = startsOf(extents);
  const total = lengthOf(extents);
  return (offset) => {
    if (offset + width > total) return -1;
    const i = lastAtMost(starts.length, (n) => starts[n], offset);
    return offset - starts[i] + width <= extents[i].length ? extents[i].offset + offset - starts[i] : -1;
  };
}

/** Sectors of one size, and the table that chains them. */
interface Sectors {
  size: number;
  /** The offset of a sector in the file, or -1. */
  offsetOf(sector: number): number;
  /** For the table, in which each sector's entry is the number of the next in its chain. */
  table: OffsetMap;
  /** No sector is in two chains, or twice in one. */
  isTaken: Uint8Array;
}

interface Stream {
  id: number;
  /** The offset of its directory entry. */
  at: number;
  name: string;
}

class CompoundFile {
  private readonly sectors: Sectors;

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
  ) {
    if (bytes.length < HEADER_LENGTH) throw cutShort('the header', 0, HEADER_LENGTH, bytes.length);
    const shift = bytes.u16(Header.SectorShift);
    if (shift !== VERSION_3_SECTOR_SHIFT && shift !== VERSION_4_SECTOR_SHIFT)
      throw new Damage(Header.SectorShift, `Sectors have 512 or 4,096 bytes, not 2 to the power ${shift}.`);
    const size = 1 << shift;
    // The header takes the space of one sector, before sector 0.
    const offsetOf = (sector: number): number => ((sector + 1) * size < bytes.length ? (sector + 1) * size : -1);
    const table = offsetMapOf(this.fatExtents(size, offsetOf), SECTOR_NUMBER_LENGTH);
    this.sectors = { size, offsetOf, table, isTaken: new Uint8Array(Math.ceil(bytes.length / size)) };
  }

  *entries(): Generator<Entry | Progress> {
    const { bytes, sectors, problems } = this;
    const directory = offsetMapOf(this.chain(sectors, bytes.u32(Header.FirstDirectorySectorLocation)), ENTRY_LENGTH);
    const root = directory(0);
    if (root < 0)
      throw new Damage(Header.FirstDirectorySectorLocation, 'The directory is not where the header puts it.');
    const miniSectors = this.miniSectors(root);
    const streams = this.streams(directory, root);
    for (const [done, { at, name }] of streams.entries()) {
      const size = this.streamSize(at);
      const firstSector = bytes.u32(at + DirectoryEntry.StartingSectorLocation);
      const extents = this.chain(size < MINI_STREAM_CUTOFF ? miniSectors : sectors, firstSector, size);
      const found = lengthOf(extents);
      if (found < size)
        problems.error(at, `Cut short: ${name} needs ${plural(size, 'byte')}, and its sectors hold ${count(found)}.`);
      if (found > 0) yield { name, extents };
      yield progress('Looking into entries', done, streams.length);
    }
  }

  /** [MS-CFB] 2.4: the mini stream is the content of the root entry, and has a table of its own. */
  private miniSectors(root: number): Sectors {
    const { bytes, sectors } = this;
    const miniStream = this.chain(sectors, bytes.u32(root + DirectoryEntry.StartingSectorLocation));
    const inMiniStream = offsetMapOf(miniStream, 1);
    const miniFat = this.chain(sectors, bytes.u32(Header.FirstMiniFatSectorLocation));
    return {
      size: MINI_SECTOR_SIZE,
      offsetOf: (sector) => inMiniStream(sector * MINI_SECTOR_SIZE),
      table: offsetMapOf(miniFat, SECTOR_NUMBER_LENGTH),
      isTaken: new Uint8Array(Math.ceil(lengthOf(miniStream) / MINI_SECTOR_SIZE)),
    };
  }

  /**
   * The streams in order of their ids. [MS-CFB] 2.6.4: the children of each storage are a red-black tree of siblings.
   */
  private streams(directory: OffsetMap, root: number): Stream[] {
    const { bytes, problems } = this;
    const seen = new Set([0]);
    const streams: Stream[] = [];
    const pending = [{ id: bytes.u32(root + DirectoryEntry.ChildId), folder: '' }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { id, folder } = next;
      if (id >= MAX_REGULAR_NUMBER) continue;
      const at = directory(id * ENTRY_LENGTH);
      if (at < 0 || seen.has(id)) {
        problems.error(root, `Entry ${id} of the directory is ${at < 0 ? 'missing' : 'listed twice'}.`);
        continue;
      }
      seen.add(id);
      const name = folder + this.nameAt(at);
      pending.push({ id: bytes.u32(at + DirectoryEntry.LeftSiblingId), folder });
      pending.push({ id: bytes.u32(at + DirectoryEntry.RightSiblingId), folder });
      const type = bytes.u8(at + DirectoryEntry.ObjectType);
      if (type === ObjectType.Storage) {
        pending.push({ id: bytes.u32(at + DirectoryEntry.ChildId), folder: `${name.slice(-MAX_PATH_LENGTH)}/` });
      } else if (type === ObjectType.Stream) {
        streams.push({ id, at, name });
      } else {
        problems.error(
          at + DirectoryEntry.ObjectType,
          `The directory lists ${name}, which is neither a stream nor a storage.`,
        );
      }
    }
    this.warnOfUnlistedStreams(directory, seen);
    return streams.sort((a, b) => a.id - b.id);
  }

  private warnOfUnlistedStreams(directory: OffsetMap, listedIds: Set<number>): void {
    const { bytes } = this;
    for (let id = 1; ; id++) {
      const at = directory(id * ENTRY_LENGTH);
      if (at < 0) return;
      if (listedIds.has(id) || bytes.u8(at + DirectoryEntry.ObjectType) !== ObjectType.Stream) continue;
      if (bytes.u32(at + DirectoryEntry.StreamSize) > 0)
        this.problems.warn(at, `No storage lists the stream ${this.nameAt(at)}, so it is left out.`);
    }
  }

  private nameAt(entry: number): string {
    const withTerminator = Math.min(MAX_NAME_BYTES, this.bytes.u16(entry + DirectoryEntry.NameLength));
    return decodeText(this.bytes.peek(entry, Math.max(0, withTerminator - 2)), 'utf16le');
  }

  private streamSize(entry: number): number {
    const at = entry + DirectoryEntry.StreamSize;
    // Old writers of version 3 leave the high half of a size uninitialised.
    return this.sectors.size === VERSION_3_SECTOR_SIZE ? this.bytes.u32(at) : Number(this.bytes.u64(at));
  }

  /**
   * [MS-CFB] 2.5: the DIFAT lists the sectors of the FAT. It starts in the header, and goes on in a chain of sectors.
   */
  private fatExtents(size: number, offsetOf: (sector: number) => number): Span[] {
    const { bytes } = this;
    const extents: Span[] = [];
    const fatSectors = Math.min(bytes.u32(Header.NumberOfFatSectors), Math.ceil(bytes.length / size));
    let difatEntry: number = Header.Difat;
    let entriesLeft = DIFAT_ENTRIES_IN_HEADER;
    let nextDifatSector = bytes.u32(Header.FirstDifatSectorLocation);
    for (let i = 0; i < fatSectors; i++) {
      if (entriesLeft === 0) {
        difatEntry = offsetOf(nextDifatSector);
        if (difatEntry < 0 || difatEntry + size > bytes.length) break;
        // The last number in a DIFAT sector is that of the next one.
        entriesLeft = size / SECTOR_NUMBER_LENGTH - 1;
        nextDifatSector = bytes.u32(difatEntry + size - SECTOR_NUMBER_LENGTH);
      }
      const offset = offsetOf(bytes.u32(difatEntry));
      if (offset < 0) {
        this.problems.error(difatEntry, 'Cut short: a part of the table of sectors lies past the end.');
        break;
      }
      extend(extents, offset, Math.min(size, bytes.length - offset));
      if (offset + size > bytes.length) break;
      difatEntry += SECTOR_NUMBER_LENGTH;
      entriesLeft--;
    }
    return extents;
  }

  /** The extents of a chain of sectors, up to `length` bytes. They end early where the chain is damaged. */
  private chain({ size, offsetOf, table, isTaken }: Sectors, firstSector: number, length = Infinity): Span[] {
    const { bytes } = this;
    const extents: Span[] = [];
    let sector = firstSector;
    let left = length;
    while (left > 0 && sector < MAX_REGULAR_NUMBER) {
      const offset = offsetOf(sector);
      if (offset < 0 || isTaken[sector]) break;
      isTaken[sector] = 1;
      const wanted = Math.min(size, left);
      extend(extents, offset, Math.min(wanted, bytes.length - offset));
      if (offset + wanted > bytes.length) break;
      left -= wanted;
      const link = table(sector * SECTOR_NUMBER_LENGTH);
      if (link < 0) break;
      sector = bytes.u32(link);
    }
    return extents;
  }
}

import type { Bytes } from '../../../bytes/bytes';
import { count } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { cutShort } from '../../fields';
import { Damage, type Problems } from '../../problems';
import { extend } from './entry';

// Section numbers are those of "Database File Format" at sqlite.org.

/** Section 1.3: the offsets of the database header's fields. */
export const enum DatabaseHeader {
  PageSize = 16,
  WriteVersion = 18,
  ReservedBytesPerPage = 20,
  TextEncoding = 56,
}
const HEADER_LENGTH = 100;
const MIN_PAGE_SIZE = 512;
/** The header has 1 for this size, which does not fit in its two bytes. */
const MAX_PAGE_SIZE = 0x10000;

/** Section 1.6: the offsets of a b-tree page header's fields. It starts with the page's type. */
const enum PageHeader {
  CellCount = 3,
  RightmostPointer = 8,
}
const LEAF_HEADER_LENGTH = 8;
const INTERIOR_HEADER_LENGTH = 12;
const enum PageType {
  IndexInterior = 2,
  TableInterior = 5,
  IndexLeaf = 10,
  TableLeaf = 13,
}
const CELL_POINTER_LENGTH = 2;
const PAGE_NUMBER_LENGTH = 4;
export const MAX_VARINT_LENGTH = 9;

/** A page that is still to be read, and the offset of the number that leads to it. */
interface PageLink {
  page: number;
  from: number;
}

export interface Row {
  offset: number;
  /** Absent in a table WITHOUT ROWID. */
  id?: bigint;
  payload: Span[];
}

/**
 * SQLite's varint: seven bits a byte, high group first, and all eight bits of a ninth. Gives the value and where it
 * ends.
 */
export function varintAt(data: Uint8Array, at: number): [value: bigint, end: number] {
  let value = 0n;
  const last = at + MAX_VARINT_LENGTH - 1;
  for (; at < data.length; at++) {
    if (at === last) return [(value << 8n) | BigInt(data[at]), at + 1];
    value = (value << 7n) | BigInt(data[at] & 0x7f);
    if (data[at] < 0x80) break;
  }
  return [value, at + 1];
}

/** How many bytes of a payload stay on the cell's own page. The formulas are those of section 1.6 for X, M and K. */
function localPayloadLength(length: number, usableSize: number, isTableLeaf: boolean): number {
  const maxLocal = isTableLeaf ? usableSize - 35 : Math.floor(((usableSize - 12) * 64) / 255) - 23;
  if (length <= maxLocal) return length;
  const minLocal = Math.floor(((usableSize - 12) * 32) / 255) - 23;
  const fillingOverflowPages = minLocal + ((length - minLocal) % (usableSize - PAGE_NUMBER_LENGTH));
  return fillingOverflowPages <= maxLocal ? fillingOverflowPages : minLocal;
}

/** The b-trees of an SQLite database. */
export class Pages {
  readonly count: number;
  pagesRead = 0;
  private readonly size: number;
  /** The size of a page, less the bytes that an extension reserves at its end. */
  private readonly usable: number;
  /** No page is in two trees or chains, or twice in one. */
  private readonly isTaken: Uint8Array;

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
  ) {
    if (bytes.length < HEADER_LENGTH) throw cutShort('the header', 0, HEADER_LENGTH, bytes.length);
    const storedSize = bytes.u16(DatabaseHeader.PageSize, false);
    const size = storedSize === 1 ? MAX_PAGE_SIZE : storedSize;
    const isPowerOfTwo = (size & (size - 1)) === 0;
    if (size < MIN_PAGE_SIZE || !isPowerOfTwo)
      throw new Damage(DatabaseHeader.PageSize, `${count(size)} bytes is no size of a page.`);
    this.size = size;
    this.usable = size - bytes.u8(DatabaseHeader.ReservedBytesPerPage);
    this.count = Math.floor(bytes.length / size);
    this.isTaken = new Uint8Array(this.count + 1);
  }

  /** The rows of the tree at page `root`, in the order of their keys. */
  *rows(root: number): Generator<Row> {
    const pending: (Row | PageLink)[] = [{ page: root, from: 0 }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if ('payload' in next) yield next;
      else pending.push(...this.contentsOf(next).reverse());
    }
  }

  /** The rows and the child pages of one b-tree page, in the order of their keys. */
  private contentsOf({ page, from }: PageLink): (Row | PageLink)[] {
    const { bytes, usable } = this;
    const start = this.take(page, from);
    if (start === undefined) return [];
    const end = start + usable;
    const header = page === 1 ? HEADER_LENGTH : start;
    const type = bytes.u8(header);
    const cells = bytes.u16(header + PageHeader.CellCount, false);
    const isInterior = type === PageType.IndexInterior || type === PageType.TableInterior;
    const isLeaf = type === PageType.IndexLeaf || type === PageType.TableLeaf;
    const pointers = header + (isInterior ? INTERIOR_HEADER_LENGTH : LEAF_HEADER_LENGTH);
    if (!(isInterior || isLeaf) || pointers + CELL_POINTER_LENGTH * cells > end) {
      this.problems.error(header, `Page ${count(page)} should hold rows, and does not.`);
      return [];
    }
    const contents: (Row | PageLink)[] = [];
    // Counted, since cells that overlap would make a small page hold any number of long rows.
    let payloadBytes = 0;
    for (let i = 0; i < cells; i++) {
      const pointer = pointers + CELL_POINTER_LENGTH * i;
      const cell = start + bytes.u16(pointer, false);
      const isOnPage = cell >= pointers && cell + PAGE_NUMBER_LENGTH <= end;
      if (isOnPage && isInterior) contents.push({ page: bytes.u32(cell, false), from: cell });
      if (isOnPage && type === PageType.TableInterior) continue;
      const rowStart = isInterior ? cell + PAGE_NUMBER_LENGTH : cell;
      const row = isOnPage ? this.rowAt(rowStart, end, type === PageType.TableLeaf) : undefined;
      payloadBytes += row?.payload[0]?.length ?? 0;
      if (!row || payloadBytes > usable) {
        this.problems.error(pointer, `Row ${i + 1} of page ${count(page)} does not fit the page.`);
        break;
      }
      contents.push(row);
    }
    if (isInterior) {
      const pointer = header + PageHeader.RightmostPointer;
      contents.push({ page: bytes.u32(pointer, false), from: pointer });
    }
    return contents;
  }

  /**
   * A cell has the payload's length, a row id in a table's leaf, the start of the payload, and any first overflow page.
   */
  private rowAt(offset: number, pageEnd: number, hasId: boolean): Row | undefined {
    const { bytes, usable } = this;
    const head = bytes.peek(offset, 2 * MAX_VARINT_LENGTH);
    const [declared, afterLength] = varintAt(head, 0);
    const [id, start] = hasId ? varintAt(head, afterLength) : [undefined, afterLength];
    const length = Number(declared);
    const local = localPayloadLength(length, usable, hasId);
    let link = offset + start + local;
    if (link + (local < length ? PAGE_NUMBER_LENGTH : 0) > pageEnd) return undefined;
    const payload: Span[] = [];
    extend(payload, offset + start, local);
    // Section 1.7: an overflow page starts with the number of the next one.
    const overflowCapacity = usable - PAGE_NUMBER_LENGTH;
    for (let left = length - local; left > 0; left -= overflowCapacity) {
      const pageOffset = this.take(bytes.u32(link, false), link);
      if (pageOffset === undefined) break;
      extend(payload, pageOffset + PAGE_NUMBER_LENGTH, Math.min(left, overflowCapacity));
      link = pageOffset;
    }
    return { offset, id: id === undefined ? id : BigInt.asIntN(64, id), payload };
  }

  /** Marks a page as in use, and returns its offset. A problem is reported at `from`, where its number was read. */
  private take(page: number, from: number): number | undefined {
    const isThere = page >= 1 && page <= this.count;
    if (!isThere || this.isTaken[page]) {
      this.problems.error(
        from,
        `This leads to page ${count(page)}, which ${isThere ? 'is in use already' : 'the file does not have'}.`,
      );
      return undefined;
    }
    this.isTaken[page] = 1;
    this.pagesRead++;
    return (page - 1) * this.size;
  }
}

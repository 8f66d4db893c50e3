import type { Bytes } from '../../../bytes/bytes';
import { count } from '../../../bytes/format';
import type { Span } from '../../../bytes/span';
import { cutShort } from '../../fields';
import { Damage, type Problems } from '../../problems';
import { extend } from './entry';

const HEADER_LENGTH = 100;
const enum Kind {
  IndexInterior = 2,
  TableInterior = 5,
  IndexLeaf = 10,
  TableLeaf = 13,
}

export interface Row {
  offset: number;
  /** Absent in a table WITHOUT ROWID. */
  id?: bigint;
  payload: Span[];
}

/** Seven bits a byte, high group first, and all eight of a ninth. Gives the value and where it ends. */
export function varintAt(data: Uint8Array, at: number): [value: bigint, end: number] {
  let value = 0n;
  for (const last = at + 8; at < data.length; at++) {
    if (at === last) return [(value << 8n) | BigInt(data[at]), at + 1];
    value = (value << 7n) | BigInt(data[at] & 0x7f);
    if (data[at] < 0x80) break;
  }
  return [value, at + 1];
}

/** The b-trees of an SQLite database. */
export class Pages {
  readonly count: number;
  read = 0;
  private readonly size: number;
  /** Less the bytes that an extension keeps at the end of each page. */
  private readonly usable: number;
  /** No page is in two trees or chains, or twice in one. */
  private readonly isTaken: Uint8Array;

  constructor(
    private readonly bytes: Bytes,
    private readonly problems: Problems,
  ) {
    if (bytes.length < HEADER_LENGTH) throw cutShort('the header', 0, HEADER_LENGTH, bytes.length);
    const size = (this.size = bytes.u16(16, false) === 1 ? 0x10000 : bytes.u16(16, false));
    if (size < 512 || size & (size - 1)) throw new Damage(16, `${count(size)} bytes is no size of a page.`);
    this.usable = size - bytes.u8(20);
    this.count = Math.floor(bytes.length / size);
    this.isTaken = new Uint8Array(this.count + 1);
  }

  /** The rows of the tree at page `root`, in the order of their keys. */
  *rows(root: number): Generator<Row> {
    const { bytes, usable } = this;
    for (const pending: (Row | { page: number; from: number })[] = [{ page: root, from: 0 }]; pending.length > 0;) {
      const [next] = pending.splice(-1);
      if ('payload' in next) {
        yield next;
        continue;
      }
      const { page, from } = next;
      const start = this.take(page, from);
      if (start === undefined) continue;
      const header = page === 1 ? HEADER_LENGTH : start;
      const [kind, cells] = [bytes.u8(header), bytes.u16(header + 3, false)];
      const isInterior = kind === Kind.IndexInterior || kind === Kind.TableInterior;
      const pointers = header + (isInterior ? 12 : 8);
      if (
        (!isInterior && kind !== Kind.IndexLeaf && kind !== Kind.TableLeaf) ||
        pointers + 2 * cells > start + usable
      ) {
        this.problems.error(header, `Page ${count(page)} should hold rows, and does not.`);
        continue;
      }
      const children: typeof pending = [];
      // Cells that overlap would make a small page hold any number of long rows.
      for (let i = 0, room = usable; i < cells; i++) {
        const cell = start + bytes.u16(pointers + 2 * i, false);
        const isOnPage = cell >= pointers && cell + 4 <= start + usable;
        if (isOnPage && isInterior) children.push({ page: bytes.u32(cell, false), from: cell });
        if (isOnPage && kind === Kind.TableInterior) continue;
        const row = isOnPage
          ? this.rowAt(cell + (isInterior ? 4 : 0), start + usable, kind === Kind.TableLeaf)
          : undefined;
        if (!row || (room -= row.payload[0]?.length ?? 0) < 0) {
          this.problems.error(pointers + 2 * i, `Row ${i + 1} of page ${count(page)} does not fit the page.`);
          break;
        }
        children.push(row);
      }
      if (isInterior) children.push({ page: bytes.u32(header + 8, false), from: header + 8 });
      pending.push(...children.reverse());
    }
  }

  private rowAt(offset: number, pageEnd: number, hasId: boolean): Row | undefined {
    const { bytes, usable } = this;
    const head = bytes.peek(offset, 18);
    const [declared, afterLength] = varintAt(head, 0);
    const [id, start] = hasId ? varintAt(head, afterLength) : [undefined, afterLength];
    // Section 1.6: how much of a payload stays on its own page.
    const length = Number(declared);
    const most = hasId ? usable - 35 : Math.floor(((usable - 12) * 64) / 255) - 23;
    const least = Math.floor(((usable - 12) * 32) / 255) - 23;
    const evened = least + ((length - least) % (usable - 4));
    const local = length <= most ? length : evened <= most ? evened : least;
    let link = offset + start + local;
    if (link + (local < length ? 4 : 0) > pageEnd) return undefined;
    const payload: Span[] = [];
    extend(payload, offset + start, local);
    for (let left = length - local, page; left > 0 && (page = this.take(bytes.u32(link, false), link)) !== undefined;) {
      extend(payload, page + 4, Math.min(left, usable - 4));
      left -= usable - 4;
      link = page;
    }
    return { offset, id: id === undefined ? id : BigInt.asIntN(64, id), payload };
  }

  /** The offset of a page that the number at `from` names. */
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
    this.read++;
    return (page - 1) * this.size;
  }
}

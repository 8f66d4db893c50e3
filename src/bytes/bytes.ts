import { type ByteSource, memorySource } from './source';
import type { Span } from './span';

const PAGE_SIZE = 1 << 16;
const CACHED_PAGES = 256;
/** Pages overlap by the widest fixed field, so that no number straddles two. */
const OVERLAP = 8;
/** 2^32 divided by the golden ratio, for Fibonacci hashing. */
const HASH_MULTIPLIER = 0x9e3779b1;

interface Page {
  base: number;
  filled: number;
  readonly data: Uint8Array;
  readonly view: DataView;
}

function newPage(size: number): Page {
  const data = new Uint8Array(size);
  return { base: -1, filled: 0, data, view: new DataView(data.buffer) };
}

const NO_PAGE = newPage(0);

/** Random access to a source through a small cache of pages. Reading past the end is a programming error. */
export class Bytes {
  readonly length: number;
  private readonly pages: (Page | undefined)[] = new Array<Page | undefined>(CACHED_PAGES);
  private page = NO_PAGE;
  /** Kept at hand, since a pass often alternates between two places, such as an array and its objects. */
  private previousPage = NO_PAGE;

  constructor(
    readonly source: ByteSource,
    readonly pageSize = PAGE_SIZE,
  ) {
    this.length = source.length;
  }

  static of(data: Uint8Array): Bytes {
    return new Bytes(memorySource(data));
  }

  u8(offset: number): number {
    const at = this.indexInPage(offset, 1);
    return this.page.data[at];
  }

  u16(offset: number, littleEndian = true): number {
    const at = this.indexInPage(offset, 2);
    return this.page.view.getUint16(at, littleEndian);
  }

  i32(offset: number, littleEndian = true): number {
    const at = this.indexInPage(offset, 4);
    return this.page.view.getInt32(at, littleEndian);
  }

  u32(offset: number, littleEndian = true): number {
    return this.i32(offset, littleEndian) >>> 0;
  }

  u64(offset: number, littleEndian = true): bigint {
    const at = this.indexInPage(offset, 8);
    return this.page.view.getBigUint64(at, littleEndian);
  }

  f32(offset: number, littleEndian = true): number {
    const at = this.indexInPage(offset, 4);
    return this.page.view.getFloat32(at, littleEndian);
  }

  f64(offset: number, littleEndian = true): number {
    const at = this.indexInPage(offset, 8);
    return this.page.view.getFloat64(at, littleEndian);
  }

  /** A fresh copy of up to `length` bytes; shorter where the source ends. */
  slice(offset: number, length: number): Uint8Array<ArrayBuffer> {
    const copy = new Uint8Array(Math.max(0, Math.min(length, this.length - offset)));
    if (copy.length > 0) this.source.readInto(copy, offset);
    return copy;
  }

  /** Like `slice`, but valid only until the next read. */
  peek(offset: number, length: number): Uint8Array {
    const available = Math.min(length, this.length - offset);
    if (available <= 0) return new Uint8Array(0);
    const at = this.indexInPage(offset, 1);
    return at + available <= this.page.filled
      ? this.page.data.subarray(at, at + available)
      : this.slice(offset, available);
  }

  /** The bytes from `offset` to the end of its page or to `end`, valid only until the next read. */
  chunk(offset: number, end: number): Uint8Array {
    const at = this.indexInPage(offset, 1);
    return this.page.data.subarray(at, Math.min(this.page.filled, at + (end - offset)));
  }

  /** The page that holds `offset`, valid only until the next read. It starts at a multiple of `pageSize`. */
  pageAt(offset: number): DataView {
    if (this.indexInPage(offset, 1) >= this.pageSize) this.load(offset, 1);
    return this.page.view;
  }

  /** Whether the bytes at `offset` are the character codes of `signature`. */
  matches(offset: number, signature: string): boolean {
    if (offset < 0 || offset + signature.length > this.length) return false;
    for (let i = 0; i < signature.length; i++) if (this.u8(offset + i) !== signature.charCodeAt(i)) return false;
    return true;
  }

  /** The first offset in [from, end) that holds `byte`, or -1. */
  indexOf(byte: number, from: number, end: number): number {
    while (from < end) {
      const chunk = this.chunk(from, end);
      const found = chunk.indexOf(byte);
      if (found >= 0) return from + found;
      from += chunk.length;
    }
    return -1;
  }

  isZero(from: number, end: number): boolean {
    while (from < end) {
      const chunk = this.chunk(from, end);
      for (let i = 0; i < chunk.length; i++) if (chunk[i] !== 0) return false;
      from += chunk.length;
    }
    return true;
  }

  areEqual(a: Span, b: Span): boolean {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (this.u8(a.offset + i) !== this.u8(b.offset + i)) return false;
    return true;
  }

  /** Makes the page that holds these bytes the current one, and returns their index in it. */
  private indexInPage(offset: number, width: number): number {
    const at = offset - this.page.base;
    return at >= 0 && at + width <= this.page.filled ? at | 0 : this.switchPage(offset, width);
  }

  private switchPage(offset: number, width: number): number {
    const { previousPage } = this;
    this.previousPage = this.page;
    const at = offset - previousPage.base;
    if (!(at >= 0 && at + width <= previousPage.filled)) return this.load(offset, width);
    this.page = previousPage;
    return at | 0;
  }

  private load(offset: number, width: number): number {
    if (!(offset >= 0 && offset + width <= this.length)) {
      throw new RangeError(`Read of ${width} bytes at ${offset}, outside 0 to ${this.length}`);
    }
    const pageNumber = Math.floor(offset / this.pageSize);
    const base = pageNumber * this.pageSize;
    // The slot is a hash, so that two readers a fixed distance apart do not keep evicting each other's page.
    const slot = (Math.imul(pageNumber, HASH_MULTIPLIER) >>> 16) & (CACHED_PAGES - 1);
    this.pages[slot] ??= newPage(Math.min(this.pageSize + OVERLAP, this.length));
    const page = this.pages[slot];
    if (page.base !== base) {
      // Marked as empty first, so that it stays empty if the read fails.
      page.base = -1;
      page.filled = 0;
      const filled = Math.min(page.data.length, this.length - base);
      this.source.readInto(page.data.subarray(0, filled), base);
      page.base = base;
      page.filled = filled;
    }
    this.page = page;
    return offset - base;
  }
}

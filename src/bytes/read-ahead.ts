import type { ByteSource } from './source';

const LEAST = 1 << 14;
const MOST = 1 << 22;
/** As many places as a pass reads from by turns, such as an array, its objects and their strings. */
const WINDOWS = 4;

interface Window {
  offset: number;
  length: number;
  data: Uint8Array;
}

/** Serves many small reads from few large ones. A window doubles for as long as reading goes on from its end. */
export class ReadAhead implements ByteSource {
  readonly length: number;
  /** The last used is first. */
  private readonly windows: Window[] = [];

  constructor(private readonly source: ByteSource) {
    this.length = source.length;
  }

  readInto(target: Uint8Array, offset: number): void {
    if (target.length >= MOST / 2) return this.source.readInto(target, offset);
    const { windows } = this;
    const end = offset + target.length;
    const at = windows.findIndex((one) => offset >= one.offset && end <= one.offset + one.length);
    const window = at < 0 ? this.fill(offset, target.length) : windows.splice(at, 1)[0];
    windows.unshift(window);
    target.set(window.data.subarray(offset - window.offset, end - window.offset));
  }

  private fill(offset: number, needed: number): Window {
    const { windows } = this;
    const before = windows.findIndex((one) => offset >= one.offset && offset <= one.offset + one.length + LEAST);
    const old: Window | undefined = windows.splice(before < 0 ? WINDOWS - 1 : before, 1)[0];
    const wanted = before < 0 ? LEAST : Math.min(MOST, 2 * old.length);
    const length = Math.min(Math.max(needed, wanted), this.length - offset);
    const data = old && old.data.length >= length ? old.data : new Uint8Array(length);
    this.source.readInto(data.subarray(0, length), offset);
    return { offset, length, data };
  }
}

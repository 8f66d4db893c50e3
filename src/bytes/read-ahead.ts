import type { ByteSource } from './source';

const MIN_WINDOW_BYTES = 1 << 14;
const MAX_WINDOW_BYTES = 1 << 22;
/** One for each place that a pass alternates between, such as an array, its objects and their strings. */
const MAX_WINDOWS = 4;

interface Window {
  offset: number;
  length: number;
  data: Uint8Array;
}

/** Serves many small reads from few large ones. A window doubles for as long as reading goes on from its end. */
export class ReadAhead implements ByteSource {
  readonly length: number;
  /** The most recently used comes first. */
  private readonly windows: Window[] = [];

  constructor(private readonly source: ByteSource) {
    this.length = source.length;
  }

  readInto(target: Uint8Array, offset: number): void {
    if (target.length >= MAX_WINDOW_BYTES / 2) return this.source.readInto(target, offset);
    const { windows } = this;
    const end = offset + target.length;
    const at = windows.findIndex((one) => offset >= one.offset && end <= one.offset + one.length);
    const window = at < 0 ? this.fill(offset, target.length) : windows.splice(at, 1)[0];
    windows.unshift(window);
    target.set(window.data.subarray(offset - window.offset, end - window.offset));
  }

  /** Reads a new window. It replaces the one that it continues, or else the least recently used. */
  private fill(offset: number, needed: number): Window {
    const { windows } = this;
    const continued = windows.findIndex(
      (one) => offset >= one.offset && offset <= one.offset + one.length + MIN_WINDOW_BYTES,
    );
    const old: Window | undefined = windows.splice(continued < 0 ? MAX_WINDOWS - 1 : continued, 1)[0];
    const wanted = continued < 0 ? MIN_WINDOW_BYTES : Math.min(MAX_WINDOW_BYTES, 2 * old.length);
    const length = Math.min(Math.max(needed, wanted), this.length - offset);
    const data = old && old.data.length >= length ? old.data : new Uint8Array(length);
    this.source.readInto(data.subarray(0, length), offset);
    return { offset, length, data };
  }
}

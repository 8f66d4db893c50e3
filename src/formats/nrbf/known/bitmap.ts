import type { Bytes } from '../../../bytes/bytes';
import type { Picture } from '../../../data/value';

const FILE_HEADER = 14;
const INFO_HEADER = 40;
/** The version of the header that can say where alpha is. */
const V4_HEADER = 108;
const UNCOMPRESSED = 0;
const BIT_FIELDS = 3;
const MAX_PIXELS = 1 << 22;

/** An uncompressed BMP. */
export interface Bitmap {
  /** With its true length in its header: Windows leaves the pixels out of that in an image list. */
  file: Uint8Array;
  width: number;
  height: number;
  /** From the top left. Alpha is 0 below 32 bits a pixel, and all is 0 outside the bitmap. */
  argb(x: number, y: number): number;
}

export function bitmapAt(bytes: Bytes, start: number): Bitmap | undefined {
  if (!bytes.matches(start, 'BM') || start + FILE_HEADER + INFO_HEADER > bytes.length) return undefined;
  const [pixels, header, width, signedHeight, , compression] = [10, 14, 18, 22, 26, 30].map((at) =>
    bytes.i32(start + at),
  );
  const [height, depth] = [Math.abs(signedHeight), bytes.u16(start + 28)];
  const stride = 4 * Math.ceil((width * depth) / 32);
  const length = pixels + stride * height;
  const isSound =
    header >= INFO_HEADER && pixels >= FILE_HEADER + header && width > 0 && [1, 4, 8, 16, 24, 32].includes(depth);
  if (!isSound || start + length > bytes.length || (compression !== UNCOMPRESSED && compression !== BIT_FIELDS))
    return undefined;
  const file = bytes.slice(start, length);
  const view = new DataView(file.buffer);
  view.setUint32(2, length, true);
  const rgb = (at: number): number => file[at] | (file[at + 1] << 8) | (file[at + 2] << 16);
  const greenBits = compression === BIT_FIELDS && rgb(FILE_HEADER + INFO_HEADER + 4) === 0x7e0 ? 6 : 5;

  function argb(x: number, y: number): number {
    if (x >= width || y >= height) return 0;
    const bit = x * depth;
    const at = pixels + (signedHeight < 0 ? y : height - 1 - y) * stride + Math.floor(bit / 8);
    if (depth <= 8) return rgb(FILE_HEADER + header + 4 * ((file[at] >> (8 - depth - (bit % 8))) & ((1 << depth) - 1)));
    if (depth > 16) return depth === 24 ? rgb(at) : view.getUint32(at, true);
    const channel = (shift: number, bits: number): number =>
      Math.round((((view.getUint16(at, true) >> shift) % 2 ** bits) * 255) / (2 ** bits - 1));
    return (channel(5 + greenBits, 5) << 16) | (channel(5, greenBits) << 8) | channel(0, 5);
  }

  return { file, width, height, argb };
}

/** Absent for one too large to draw. */
export function transparentBitmap(
  width: number,
  height: number,
  argb: (x: number, y: number) => number,
): Picture | undefined {
  if (width * height > MAX_PIXELS) return undefined;
  const pixels = FILE_HEADER + V4_HEADER;
  const view = new DataView(new ArrayBuffer(pixels + 4 * width * height));
  const [planesAndDepth, masks] = [1 | (32 << 16), [0xff0000, 0xff00, 0xff, 0xff000000]];
  const fields = [
    view.byteLength,
    0,
    pixels,
    V4_HEADER,
    width,
    -height,
    planesAndDepth,
    BIT_FIELDS,
    0,
    0,
    0,
    0,
    0,
    ...masks,
  ];
  view.setUint16(0, 0x424d);
  fields.forEach((field, i) => view.setInt32(2 + 4 * i, field, true));
  for (let i = 0; i < width * height; i++) view.setInt32(pixels + 4 * i, argb(i % width, Math.floor(i / width)), true);
  return { mime: 'image/bmp', data: new Uint8Array(view.buffer) };
}

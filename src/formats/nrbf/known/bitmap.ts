// Reads and writes the BMP format: a BITMAPFILEHEADER, a BITMAPINFOHEADER or a later version, a palette, and pixels.
import type { Bytes } from '../../../bytes/bytes';
import { encodeUtf8 } from '../../../bytes/encodings';
import type { Picture } from '../../../data/value';

const SIGNATURE = 'BM';
const FILE_HEADER = 14;
const INFO_HEADER = 40;
/** The version of the header that can say where alpha is. */
const V4_HEADER = 108;
const UNCOMPRESSED = 0;
const BIT_FIELDS = 3;
const MAX_PIXELS = 1 << 22;
const BIT_DEPTHS = [1, 4, 8, 16, 24, 32];
/** The mask of green where a pixel of 16 bits has 5 for red, 6 for green and 5 for blue. */
const GREEN_OF_565 = 0x7e0;

/** The offsets of the headers' fields from the start of the file. */
const enum Field {
  FileLength = 2,
  PixelOffset = 10,
  HeaderLength = 14,
  Width = 18,
  /** Negative where the top row comes first. */
  Height = 22,
  Planes = 26,
  BitDepth = 28,
  Compression = 30,
  RedMask = 54,
  GreenMask = 58,
  BlueMask = 62,
  AlphaMask = 66,
}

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
  if (!bytes.matches(start, SIGNATURE) || start + FILE_HEADER + INFO_HEADER > bytes.length) return undefined;
  const pixelOffset = bytes.i32(start + Field.PixelOffset);
  const headerLength = bytes.i32(start + Field.HeaderLength);
  const width = bytes.i32(start + Field.Width);
  const signedHeight = bytes.i32(start + Field.Height);
  const depth = bytes.u16(start + Field.BitDepth);
  const compression = bytes.i32(start + Field.Compression);
  const height = Math.abs(signedHeight);
  const paletteOffset = FILE_HEADER + headerLength;
  // Each row is padded to a multiple of 4 bytes.
  const stride = 4 * Math.ceil((width * depth) / 32);
  const length = pixelOffset + stride * height;
  const isValid =
    headerLength >= INFO_HEADER && pixelOffset >= paletteOffset && width > 0 && BIT_DEPTHS.includes(depth);
  if (!isValid || start + length > bytes.length) return undefined;
  if (compression !== UNCOMPRESSED && compression !== BIT_FIELDS) return undefined;

  const file = bytes.slice(start, length);
  const view = new DataView(file.buffer);
  view.setUint32(Field.FileLength, length, true);
  const rgbAt = (at: number): number => file[at] | (file[at + 1] << 8) | (file[at + 2] << 16);
  const greenBits = compression === BIT_FIELDS && rgbAt(Field.GreenMask) === GREEN_OF_565 ? 6 : 5;

  function argb(x: number, y: number): number {
    if (x >= width || y >= height) return 0;
    const row = signedHeight < 0 ? y : height - 1 - y;
    const bit = x * depth;
    const at = pixelOffset + row * stride + Math.floor(bit / 8);
    if (depth === 32) return view.getUint32(at, true);
    if (depth === 24) return rgbAt(at);
    if (depth === 16) return rgbOf16Bits(view.getUint16(at, true), greenBits);
    const paletteIndex = (file[at] >> (8 - depth - (bit % 8))) & ((1 << depth) - 1);
    return rgbAt(paletteOffset + 4 * paletteIndex);
  }

  return { file, width, height, argb };
}

/** From the lowest bit up, such a pixel has 5 bits of blue, then green, then 5 bits of red. */
function rgbOf16Bits(pixel: number, greenBits: number): number {
  return (channel(pixel, 5 + greenBits, 5) << 16) | (channel(pixel, 5, greenBits) << 8) | channel(pixel, 0, 5);
}

/** Some bits of a pixel, scaled to fill a byte. */
function channel(pixel: number, shift: number, bits: number): number {
  const max = (1 << bits) - 1;
  return Math.round((((pixel >> shift) & max) * 0xff) / max);
}

/** A BMP with an alpha channel. Absent for one too large to draw. */
export function transparentBitmap(
  width: number,
  height: number,
  argb: (x: number, y: number) => number,
): Picture | undefined {
  if (width * height > MAX_PIXELS) return undefined;
  const pixelOffset = FILE_HEADER + V4_HEADER;
  const data = new Uint8Array(pixelOffset + 4 * width * height);
  const view = new DataView(data.buffer);
  data.set(encodeUtf8(SIGNATURE));
  view.setUint32(Field.FileLength, data.length, true);
  view.setUint32(Field.PixelOffset, pixelOffset, true);
  view.setUint32(Field.HeaderLength, V4_HEADER, true);
  view.setInt32(Field.Width, width, true);
  view.setInt32(Field.Height, -height, true);
  view.setUint16(Field.Planes, 1, true);
  view.setUint16(Field.BitDepth, 32, true);
  view.setUint32(Field.Compression, BIT_FIELDS, true);
  view.setUint32(Field.RedMask, 0x00ff0000, true);
  view.setUint32(Field.GreenMask, 0x0000ff00, true);
  view.setUint32(Field.BlueMask, 0x000000ff, true);
  view.setUint32(Field.AlphaMask, 0xff000000, true);
  for (let i = 0; i < width * height; i++)
    view.setInt32(pixelOffset + 4 * i, argb(i % width, Math.floor(i / width)), true);
  return { mime: 'image/bmp', data };
}

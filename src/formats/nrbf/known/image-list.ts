// The ImageListStreamer of Windows Forms: what `ImageList_Write` gives, in run-length encoding.
import { Bytes } from '../../../bytes/bytes';
import { plural } from '../../../bytes/format';
import { memorySource } from '../../../bytes/source';
import type { Span } from '../../../bytes/span';
import type { Picture } from '../../../data/value';
import { Primitive } from '../../../dotnet/primitives';
import { type Bitmap, bitmapAt, transparentBitmap } from './bitmap';
import type { KnownReader } from './reader';

/** Starts run-length encoded data. Pairs of a count and a byte follow. */
const RUN_LENGTH_SIGNATURE = 'MSFt';
/** The length of the header (ILHEAD) that `ImageList_Write` puts before the bitmaps. */
const LIST_HEADER = 28;
/** The offsets of that header's fields. */
const enum Field {
  ImageCount = 4,
  Width = 10,
  Height = 12,
  Flags = 18,
}
/** ILC_MASK: a second bitmap says which pixels are transparent. */
const HAS_MASK = 1;
/** The picture starts a second row only for more images than this. */
const MIN_IMAGES_PER_ROW = 8;
/** The space between two images in the picture, as a part of an image's width. */
const GAP = 1 / 4;
const MAX_UNPACKED = 64 << 20;

interface ImageList {
  images: number;
  width: number;
  height: number;
  /** All the images in one bitmap, row by row. */
  strip: Bitmap;
  mask?: Bitmap;
}

/** The value is the strip of images as a BMP. It is shown with its mask applied, and without its unused places. */
export const imageList: KnownReader = (members, context) => {
  const packed = members.packed(Primitive.Byte, 'Data');
  if (!packed) return undefined;
  const read = (): ImageList | undefined => imageListIn(unpacked(members.index.bytes, packed));
  // Only the figures are kept: the pixels are unpacked again for each use.
  const figures = context.once(() => {
    const data = unpacked(members.index.bytes, packed);
    if (!data) return context.mismatch('its images unpack to over 64 MiB, the most that ByteLens reads');
    const found = imageListIn(data);
    if (!found) return context.mismatch('its data is no image list with a bitmap');
    return {
      note: `${plural(found.images, 'image')} of ${found.width} × ${found.height}`,
      size: found.strip.file.length,
    };
  });
  if (!figures) return undefined;
  return {
    ...context.bytes(packed, packed.record),
    ...figures,
    content: undefined,
    source: () => memorySource(read()?.strip.file ?? new Uint8Array(0)),
    picture() {
      const found = read();
      return found && pictureOfList(found);
    },
  };
};

function unpacked(bytes: Bytes, { offset, length }: Span): Uint8Array | undefined {
  if (!bytes.matches(offset, RUN_LENGTH_SIGNATURE))
    return length <= MAX_UNPACKED ? bytes.slice(offset, length) : undefined;
  const firstPair = offset + RUN_LENGTH_SIGNATURE.length;
  const lastByte = offset + length - 1;
  let total = 0;
  for (let at = firstPair; at < lastByte; at += 2) {
    total += bytes.u8(at);
    if (total > MAX_UNPACKED) return undefined;
  }
  const data = new Uint8Array(total);
  let filled = 0;
  for (let at = firstPair; at < lastByte; at += 2) {
    const run = bytes.u8(at);
    data.fill(bytes.u8(at + 1), filled, filled + run);
    filled += run;
  }
  return data;
}

function imageListIn(data?: Uint8Array): ImageList | undefined {
  const bytes = data && Bytes.of(data);
  const strip = bytes?.matches(0, 'IL') ? bitmapAt(bytes, LIST_HEADER) : undefined;
  if (!bytes || !strip) return undefined;
  const mask = bytes.u16(Field.Flags) & HAS_MASK ? bitmapAt(bytes, LIST_HEADER + strip.file.length) : undefined;
  return {
    images: bytes.u16(Field.ImageCount),
    width: bytes.u16(Field.Width),
    height: bytes.u16(Field.Height),
    strip,
    mask,
  };
}

/** The images in a grid with gaps, which is about four times as wide as it is high. */
function pictureOfList({ images, width, height, strip, mask }: ImageList): Picture | undefined {
  const perStripRow = Math.floor(strip.width / width);
  const fitsStrip = images > 0 && height > 0 && images <= perStripRow * Math.floor(strip.height / height);
  if (!fitsStrip) return undefined;
  const columns = Math.min(images, Math.max(MIN_IMAGES_PER_ROW, Math.ceil(2 * Math.sqrt(images))));
  const rows = Math.ceil(images / columns);
  const gap = images > 1 ? Math.ceil(width * GAP) : 0;
  const stepX = width + gap;
  const stepY = height + gap;

  function inStrip(image: number, x: number, y: number): [x: number, y: number] {
    return [(image % perStripRow) * width + x, Math.floor(image / perStripRow) * height + y];
  }

  function usesAlpha(image: number): boolean {
    for (let i = 0; i < width * height; i++) {
      const alpha = strip.argb(...inStrip(image, i % width, Math.floor(i / width))) >>> 24;
      if (alpha !== 0) return true;
    }
    return false;
  }

  const hasAlpha = Array.from({ length: images }, (_, image) => usesAlpha(image));
  return transparentBitmap(columns * stepX - gap, rows * stepY - gap, (x, y) => {
    const image = Math.floor(y / stepY) * columns + Math.floor(x / stepX);
    if (image >= images || x % stepX >= width || y % stepY >= height) return 0;
    const place = inStrip(image, x % stepX, y % stepY);
    if (hasAlpha[image]) return strip.argb(...place);
    const isTransparent = mask !== undefined && (mask.argb(...place) & 0xffffff) !== 0;
    return isTransparent ? 0 : strip.argb(...place) | 0xff000000;
  });
}

import { Bytes } from '../../../bytes/bytes';
import { plural } from '../../../bytes/format';
import { memorySource } from '../../../bytes/source';
import type { Span } from '../../../bytes/span';
import type { Picture } from '../../../data/value';
import { Primitive } from '../../../dotnet/primitives';
import { type Bitmap, bitmapAt, transparentBitmap } from './bitmap';
import type { KnownReader } from './reader';

/** `MSFt`, and then pairs of a count and a byte. */
const PACKED_MARK = 'MSFt';
/** The header that `ImageList_Write` puts before the bitmaps. */
const LIST_HEADER = 28;
const HAS_MASK = 1;
const MAX_UNPACKED = 64 << 20;

interface ImageList {
  images: number;
  width: number;
  height: number;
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
    picture: (found = read()) => found && pictureOfList(found),
  };
};

function unpacked(bytes: Bytes, { offset, length }: Span): Uint8Array | undefined {
  if (!bytes.matches(offset, PACKED_MARK)) return length <= MAX_UNPACKED ? bytes.slice(offset, length) : undefined;
  const [first, end] = [offset + PACKED_MARK.length, offset + length - 1];
  let total = 0;
  for (let at = first; at < end && total <= MAX_UNPACKED; at += 2) total += bytes.u8(at);
  if (total > MAX_UNPACKED) return undefined;
  const data = new Uint8Array(total);
  for (let at = first, filled = 0; at < end; at += 2) data.fill(bytes.u8(at + 1), filled, (filled += bytes.u8(at)));
  return data;
}

function imageListIn(data?: Uint8Array): ImageList | undefined {
  const bytes = data && Bytes.of(data);
  const strip = bytes?.matches(0, 'IL') ? bitmapAt(bytes, LIST_HEADER) : undefined;
  if (!bytes || !strip) return undefined;
  const mask = bytes.u16(18) & HAS_MASK ? bitmapAt(bytes, LIST_HEADER + strip.file.length) : undefined;
  return { images: bytes.u16(4), width: bytes.u16(10), height: bytes.u16(12), strip, mask };
}

function pictureOfList({ images, width, height, strip, mask }: ImageList): Picture | undefined {
  const inStripRow = Math.floor(strip.width / width);
  if (!(images > 0 && height > 0 && images <= inStripRow * Math.floor(strip.height / height))) return undefined;
  const inRow = Math.min(images, Math.max(8, Math.ceil(2 * Math.sqrt(images))));
  const gap = images > 1 ? Math.ceil(width / 4) : 0;
  const [stepX, stepY] = [width + gap, height + gap];
  const hasAlpha = Array.from({ length: images }, (_, image) => {
    for (let i = 0; i < width * height; i++)
      if (strip.argb(...inStrip(image, i % width, Math.floor(i / width))) >>> 24) return true;
    return false;
  });

  function inStrip(image: number, x: number, y: number): [x: number, y: number] {
    return [(image % inStripRow) * width + x, Math.floor(image / inStripRow) * height + y];
  }

  return transparentBitmap(inRow * stepX - gap, Math.ceil(images / inRow) * stepY - gap, (x, y) => {
    const image = Math.floor(y / stepY) * inRow + Math.floor(x / stepX);
    if (image >= images || x % stepX >= width || y % stepY >= height) return 0;
    const place = inStrip(image, x % stepX, y % stepY);
    if (hasAlpha[image]) return strip.argb(...place);
    return mask && mask.argb(...place) & 0xffffff ? 0 : strip.argb(...place) | 0xff000000;
  });
}

import { Bytes } from '../bytes/bytes';
import { decodeText } from '../bytes/encodings';
import type { ByteSource } from '../bytes/source';
import type { BytesValue, Picture } from './value';

export interface PictureKind {
  name: string;
  extension: string;
  /** Absent for a kind that a browser cannot draw. */
  mime?: string;
}

/** A larger picture is saved or opened as a file instead. */
const MAX_SHOWN_BYTES = 16 << 20;
/** Enough for the longest signature, which is that of EMF. */
const SIGNATURE_BYTES = 48;

const kind = (name: string, extension: string, mime?: string): PictureKind => ({ name, extension, mime });

/* eslint-disable no-control-regex -- The signatures are binary. */
const KINDS: [head: RegExp, kind: PictureKind][] = [
  [/^\x89PNG\r\n/, kind('PNG', '.png', 'image/png')],
  [/^\xff\xd8\xff[\xc0-\xfe]/, kind('JPEG', '.jpg', 'image/jpeg')],
  [/^GIF8[79]a/, kind('GIF', '.gif', 'image/gif')],
  [/^RIFF[^]{4}WEBP/, kind('WebP', '.webp', 'image/webp')],
  [/^BM[^]{10}\0\0[\x0c\x28\x34\x38\x40\x6c\x7c]\0{3}/, kind('BMP', '.bmp', 'image/bmp')],
  // The first image follows a directory of 6 bytes, and 16 for each image.
  [/^\0\0\x01\0[^\0]\0[^]{4}[\0\x01]\0[^]\0[^]{3}\0[^\0][^]\0\0/, kind('ICO', '.ico', 'image/x-icon')],
  [/^\0\0\x02\0[^\0]\0[^]{5}\0[^]\0[^]{3}\0[\x16\x26\x36\x46\x56\x66]\0{3}/, kind('CUR', '.cur', 'image/x-icon')],
  [/^(II\*\0|MM\0\*)[^]{12}/, kind('TIFF', '.tif')],
  [/^\x01\0{3}[^]{36} EMF/, kind('EMF', '.emf')],
  [/^\xd7\xcd\xc6\x9a/, kind('WMF', '.wmf')],
];
/* eslint-enable no-control-regex */

/** The kind comes from the bytes, so that a file cannot pass off a document as a picture. */
export function pictureKindOf(source: ByteSource): PictureKind | undefined {
  const head = decodeText(new Bytes(source, SIGNATURE_BYTES).slice(0, SIGNATURE_BYTES), 'latin1');
  return KINDS.find(([pattern]) => pattern.test(head))?.[1];
}

export function pictureIn(source: ByteSource): Picture | undefined {
  const mime = source.length <= MAX_SHOWN_BYTES ? pictureKindOf(source)?.mime : undefined;
  return mime ? { mime, data: new Bytes(source).slice(0, source.length) } : undefined;
}

export function pictureOf(value: BytesValue): Picture | undefined {
  return value.picture?.() ?? pictureIn(value.source());
}

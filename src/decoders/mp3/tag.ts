import type { Bytes } from '../../bytes/bytes';
import { count } from '../../bytes/format';
import type { Fields } from '../fields';
import type { Node, Picture, Span } from '../node';
import { Damage, type Problem } from '../problems';

/** What reading a tag yields besides its nodes. */
export interface TagFindings {
  name: string;
  title?: string;
  artist?: string;
  /** Its fields replace those of the tag before it. */
  isUpdate?: boolean;
  problems: Problem[];
}

/** The longest chapter lists hold a few hundred. */
const MAX_TAG_ITEMS = 50_000;
/** For what must be read whole: a picture's preview, and unsynchronised or compressed data. */
export const MAX_BUFFERED = 64 << 20;

export function checkItemCount(items: number, offset: number): void {
  if (items >= MAX_TAG_ITEMS)
    throw new Damage(offset, `The tag has more than ${count(MAX_TAG_ITEMS)} items, which is the limit.`);
}

const PICTURE_TYPES: [magic: string, mime: string][] = [
  ['\xff\xd8\xff', 'image/jpeg'],
  ['\x89PNG', 'image/png'],
  ['GIF8', 'image/gif'],
  ['RIFF', 'image/webp'],
  ['BM', 'image/bmp'],
];

/** The type comes from the bytes, so that a tag cannot pass off a document as a picture. */
function pictureIn(bytes: Bytes, { offset, length }: Span): Picture | undefined {
  const mime = PICTURE_TYPES.find(([magic]) => bytes.matches(offset, magic))?.[1];
  return mime && length <= MAX_BUFFERED ? { mime, data: bytes.slice(offset, length) } : undefined;
}

/** Reads the rest as a picture, and returns what its parent needs to offer it too. */
export function pictureData(f: Fields): Pick<Node, 'picture' | 'content'> {
  const { bytes } = f;
  const content = { offset: f.offset, length: f.left };
  const details = { content, picture: (): Picture | undefined => pictureIn(bytes, content) };
  f.blob('Picture data', f.left, { ...details, role: 'payload' });
  return details;
}

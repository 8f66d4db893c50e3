// The bytes that saving or opening a node gives.
import type { Place } from '../bytes/span';
import { rawBytesOf } from '../data/children';
import type { Value } from '../data/value';
import type { Node } from './node';

/** Some bytes of a layer, or what the node at that place holds once it is resynchronised or decompressed. */
export interface Slice extends Place {
  isDecoded?: true;
  /** The path to a value of the data, whose bytes are meant in place of the range. */
  path?: string;
}

export function sliceOfNode({ offset, length, content, decoded, datum }: Node, layer: number): Slice | undefined {
  if (datum) return sliceOfValue(datum.value, datum.path);
  if (decoded) return { layer, offset, length, isDecoded: true };
  return content && { layer: content.layer ?? layer, offset: content.offset, length: content.length };
}

/** The bytes that a `byte[]` or a picture holds, without its record or its base64. */
export function sliceOfValue(value: Value, path: string): Slice | undefined {
  const bytes = rawBytesOf(value);
  if (!bytes) return undefined;
  const { offset, length } = bytes.content ?? bytes;
  return { layer: bytes.layer, offset, length, path: bytes.content ? undefined : path };
}

import { Primitive } from '../../decoders/nrbf/primitives';
import type { KnownReader } from './reader';

export function bytesIn(name: string): KnownReader {
  return (members, { bytes }) => {
    const content = members.packed(Primitive.Byte, name);
    return content && bytes(content, content.record);
  };
}

/** The buffer has room to spare, and the stream may start inside it. */
export const memoryStream: KnownReader = (members, { bytes }) => {
  const buffer = members.packed(Primitive.Byte, '_buffer', 'internalBuffer');
  const [start, end] = [members.natural('_origin', 'initialIndex'), members.natural('_length', 'length')];
  if (!buffer || start === undefined || end === undefined || start > end || end > buffer.length) return undefined;
  return bytes({ offset: buffer.offset + start, length: end - start }, buffer.record);
};

import { Primitive } from '../../../dotnet/primitives';
import type { KnownReader } from './reader';

export function bytesIn(...names: string[]): KnownReader {
  return (members, { bytes }) => {
    const content = members.packed(Primitive.Byte, ...names);
    return content && bytes(content, content.record);
  };
}

/** The buffer has room to spare, and the stream may start inside it. */
export const memoryStream: KnownReader = (members, { bytes, mismatch }) => {
  const buffer = members.packed(Primitive.Byte, '_buffer', 'internalBuffer');
  const [start, end] = [members.natural('_origin', 'initialIndex'), members.natural('_length', 'length')];
  if (!buffer || start === undefined || end === undefined) return undefined;
  if (start > end || end > buffer.length) return mismatch('its start or its length lies outside its buffer');
  return bytes({ offset: buffer.offset + start, length: end - start }, buffer.record);
};

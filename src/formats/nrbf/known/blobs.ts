import { Primitive } from '../../../dotnet/primitives';
import type { KnownReader } from './reader';

export function bytesIn(...names: string[]): KnownReader {
  return (members, { bytes }) => {
    const content = members.packed(Primitive.Byte, ...names);
    return content && bytes(content, content.record);
  };
}

/** A MemoryStream's buffer may be longer than its content, which need not start at the buffer's first byte. */
export const memoryStream: KnownReader = (members, { bytes, mismatch }) => {
  const buffer = members.packed(Primitive.Byte, '_buffer', 'internalBuffer');
  const start = members.natural('_origin', 'initialIndex');
  const end = members.natural('_length', 'length');
  if (!buffer || start === undefined || end === undefined) return undefined;
  if (start > end || end > buffer.length) return mismatch('its start or its length lies outside its buffer');
  return bytes({ offset: buffer.offset + start, length: end - start }, buffer.record);
};

import type { Bytes } from '../bytes/bytes';
import type { Task } from '../bytes/task';
import { otherFileType, remnantOfFileType } from '../decode/file-types';
import { sniffText } from '../decode/text-sniffing';
import type { Decoder, Decoding, Hint, Input } from './format';
import { mp3 } from './mp3/decoding';
import { nrbf } from './nrbf/decoding';
import { PlainDecoding } from './plain/decoding';
import { strings } from './strings/decoding';

/** In the order that they are tried. */
export const DECODERS: readonly Decoder[] = [nrbf, mp3, strings];

export function isRecognized(bytes: Bytes): boolean {
  return DECODERS.some((decoder) => decoder.recognizes(bytes));
}

/** Settles the format of an input that has no wrapper left. */
export function* detect(input: Input): Task<Decoding> {
  const { bytes } = input;
  const recognized = DECODERS.find((decoder) => decoder.recognizes(bytes));
  if (recognized) return recognized.open(input);
  const text = sniffText(bytes);
  if (text) return new PlainDecoding(bytes, { text });
  const remnant = otherFileType(bytes) ? undefined : remnantOfFileType(bytes);
  const type = otherFileType(bytes) ?? remnant;
  if (type) {
    // A program may well hold streams, but it is no MP3 and no list of strings.
    for (const decoder of DECODERS.filter(({ format }) => type.mayHold?.includes(format)))
      if (decoder.search && (yield* decoder.search(bytes))) return decoder.open(input);
    return new PlainDecoding(bytes, { type, hasLostStart: type === remnant });
  }
  let hint: Hint | undefined;
  for (const decoder of DECODERS) {
    if (decoder.search && (yield* decoder.search(bytes))) return decoder.open(input);
    hint ??= decoder.hint?.(bytes);
    // The names in a spoilt stream are length-prefixed strings too, but that is the lesser truth.
    if (hint && hint.guess.strength !== 'weak') break;
  }
  return new PlainDecoding(bytes, { hint });
}

import type { Bytes } from '../bytes/bytes';
import { decodeText, fromBase64 } from '../bytes/encodings';
import type { Place } from '../bytes/span';
import { progress, type Task } from '../bytes/task';
import { BYTES_TYPE, bytesAt, decodedBytes, missing, written } from '../data/make';
import type { Value } from '../data/value';
import type { Content } from '../decoders/content';
import { containerOf } from '../decoders/nrbf/containers';
import { NrbfDecoding } from '../decoders/nrbf/decoding';
import { sniffText } from '../decoders/plain/text-sniffing';
import { TextCursor } from '../decoders/wrappers/text/cursor';
import { markupRegions } from '../decoders/wrappers/text/markup';
import { dataType } from './scalars';

/** An entry of a `.resx` or `.resources` file that is plain bytes, as pictures mostly are. */
export interface Resource {
  name: string;
  place: Place;
  value(): Value;
}

const RESX_MARK = /text\/microsoft-resx|application\/x-microsoft\.net\.object\./;
const HOLDS_BYTES = /bytearray\.base64$|^System\.(Byte\[\]|IO\.MemoryStream)/;
const SNIFFED = 1 << 16;
const MAX_BASE64 = 256 << 20;

/** Absent for a file that is neither a `.resx` nor a `.resources`. */
export function* resourcesOf(content: Content): Task<Resource[] | undefined> {
  const { decoding, layers, innermost } = content;
  const streams = decoding instanceof NrbfDecoding ? decoding : undefined;
  const names = new Set(
    streams?.hasNames || streams?.entries
      ? Array.from({ length: streams.records.streams.length }, (_, i) => streams.givenName(i))
      : [],
  );
  let found = binaryResources(content.bytes, innermost);
  for (let layer = innermost; !found && layer >= 0; layer--) found = yield* resxResources(layers[layer].bytes, layer);
  // Bytes that hold a stream are there already.
  return found?.filter(({ name }) => !names.has(name));
}

function binaryResources(bytes: Bytes, layer: number): Resource[] | undefined {
  const entries = containerOf(bytes)?.entries?.(bytes);
  if (!entries?.length) return undefined;
  return entries.flatMap(({ name, content }) => {
    if (!content) return [];
    const place = { layer, ...content };
    return { name, place, value: () => bytesAt(written(place, BYTES_TYPE), bytes, content) };
  });
}

function* resxResources(bytes: Bytes, layer: number): Task<Resource[] | undefined> {
  const form = sniffText(bytes);
  if (!form || !RESX_MARK.test(decodeText(bytes.peek(0, SNIFFED), form.encoding))) return undefined;
  const cursor = new TextCursor(bytes, form);
  const resources: Resource[] = [];
  for (const region of markupRegions(cursor)) {
    if ('fraction' in region) {
      yield region;
      continue;
    }
    const [name, type, mime] = ['name', 'type', 'mimetype'].map((key) => region.entryAttribute?.(key));
    if (name === undefined || !HOLDS_BYTES.test(mime ?? type ?? '')) continue;
    const place = { layer, offset: region.from, length: region.to - region.from };
    const head = written(place, type ? dataType(type.split(',')[0]) : BYTES_TYPE);
    const value = (): Value => {
      const data = place.length <= MAX_BASE64 ? fromBase64(cursor.decoded(region.from, region.to)) : undefined;
      return data
        ? decodedBytes(head, data)
        : missing(place, place.length <= MAX_BASE64 ? 'the entry is not base64' : 'the entry is over 256 MiB');
    };
    resources.push({ name, place, value });
    yield progress('Listing resources', region.to, bytes.length);
  }
  return resources;
}

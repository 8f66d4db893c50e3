import type { Bytes } from '../../bytes/bytes';
import { decodeText, fromBase64 } from '../../bytes/encodings';
import { count, quote } from '../../bytes/format';
import type { Place } from '../../bytes/span';
import { progress, type Task } from '../../bytes/task';
import { BYTES_TYPE, bytesAt, decodedBytes, missing, valueBase } from '../../data/make';
import type { Value } from '../../data/value';
import { Problems } from '../../decode/problems';
import { sniffText } from '../../decode/text-sniffing';
import { TextCursor } from '../../decode/wrappers/text/cursor';
import { markupRegions } from '../../decode/wrappers/text/markup';
import { dataType } from '../type-names';
import { RESOURCES_MAGIC, resourceTable } from './resource-table';

/** An entry of a `.resx` or `.resources` file that is not an NRBF stream: plain bytes, such as a picture, or a lost value. */
export interface Resource {
  name: string;
  place: Place;
  value(): Value;
}

/** A layer of the file, the file itself or what a wrapper holds, that may be a file of resources. */
interface Source {
  bytes: Bytes;
  layer: number;
  problems: Problems;
  /** Whether an entry of this name is among the streams. */
  isStream(name: string): boolean;
}

const RESX_SIGNATURE = /text\/microsoft-resx|application\/x-microsoft\.net\.object\./;
const HOLDS_BYTES = /bytearray\.base64$|^System\.(Byte\[\]|IO\.MemoryStream)/;
const HOLDS_STREAM = /binary\.base64$|binary-serialized/;
const SNIFFED_BYTES = 1 << 16;
const MAX_BASE64_BYTES = 256 << 20;
const MAX_LISTED_NAMES = 20;

/** Absent for a file that is neither a `.resx` nor a `.resources`. What it declares and the data lacks becomes a problem. */
export function* resourcesOf(
  layers: readonly Pick<Source, 'bytes' | 'problems'>[],
  streamNames: string[],
): Task<Resource[] | undefined> {
  // An entry that is an archive gives its name to the streams in it.
  const names = new Set(streamNames.flatMap((name) => [name, name.split('/')[0]]));
  const innermost = layers.length - 1;
  const sourceIn = (layer: number): Source => ({ ...layers[layer], layer, isStream: (name) => names.has(name) });
  let found = binaryResources(sourceIn(innermost));
  for (let layer = innermost; !found && layer >= 0; layer--) found = yield* resxResources(sourceIn(layer));
  return found;
}

function lost({ problems }: Source, name: string, place: Place, reason: string): Resource {
  problems.error(place.offset, `The resource ${quote(name, 80)} is lost: ${reason}.`);
  return { name, place, value: () => missing(place, reason) };
}

function binaryResources(source: Source): Resource[] | undefined {
  const { bytes, layer, problems } = source;
  const { entries = [], damage } = bytes.matches(0, RESOURCES_MAGIC) ? resourceTable(bytes) : {};
  if (damage) problems.error(damage.offset, `The table of resources is damaged. ${damage.message}`);
  if (entries.length === 0) return undefined;
  const texts = entries.filter(({ kind }) => kind === 'text');
  if (texts.length > 0) {
    const named = texts.slice(0, MAX_LISTED_NAMES).map(({ name }) => quote(name, 40));
    const rest = texts.length > MAX_LISTED_NAMES ? `, and ${count(texts.length - MAX_LISTED_NAMES)} more` : '';
    problems.warn(
      texts[0].offset,
      `The data leaves out the resources that are strings or other simple values: ${named.join(', ')}${rest}.`,
    );
  }
  return entries.flatMap(({ name, offset, kind, content }) => {
    if (source.isStream(name) || kind === 'text' || kind === 'null') return [];
    const reason = kind === 'stream' ? 'no stream starts where its object should' : 'its bytes are not in the file';
    if (!content) return lost(source, name, { layer, offset, length: 0 }, reason);
    const place = { layer, ...content };
    return { name, place, value: () => bytesAt(valueBase(place, BYTES_TYPE), bytes, content) };
  });
}

function* resxResources(source: Source): Task<Resource[] | undefined> {
  const { bytes, layer, problems } = source;
  const form = sniffText(bytes);
  if (!form || !RESX_SIGNATURE.test(decodeText(bytes.peek(0, SNIFFED_BYTES), form.encoding))) return undefined;
  const cursor = new TextCursor(bytes, form);
  const resources: Resource[] = [];
  for (const region of markupRegions(cursor)) {
    if ('fraction' in region) {
      yield region;
      continue;
    }
    const [name, type, mime] = ['name', 'type', 'mimetype'].map((key) => region.entryAttribute?.(key));
    const holdsBytes = HOLDS_BYTES.test(mime ?? type ?? '');
    if (name === undefined || (!holdsBytes && !mime)) continue;
    const place = { layer, offset: region.from, length: region.to - region.from };
    const text = (): string => cursor.decoded(region.from, region.to);
    const digits = place.length <= MAX_BASE64_BYTES ? text().replace(/\s+/g, '') : undefined;
    const fault = digits === undefined ? undefined : faultOfBase64(digits);
    yield progress('Listing resources', region.to, bytes.length);
    if (source.isStream(name)) {
      if (fault) problems.error(place.offset, `The resource ${quote(name, 80)} is damaged: ${fault}.`);
    } else if (digits === undefined) {
      problems.warn(place.offset, `The resource ${quote(name, 80)} is left out: it has over 256 MiB of text.`);
    } else if (fault) {
      resources.push(lost(source, name, place, fault));
    } else if (holdsBytes) {
      const base = valueBase(place, type ? dataType(type.split(',')[0]) : BYTES_TYPE);
      resources.push({ name, place, value: () => decodedBytes(base, fromBase64(text()) ?? new Uint8Array(0)) });
    } else if (digits !== '' && HOLDS_STREAM.test(mime ?? '')) {
      resources.push(lost(source, name, place, 'it is declared as a BinaryFormatter stream, and its bytes are none'));
    } else if (digits !== '') {
      const how = /soap/.test(mime ?? '') ? 'SOAP, which is XML text' : quote(mime ?? '', 80);
      const advice = 'To read it, select its base64 and run "Decode selected text".';
      problems.warn(place.offset, `The resource ${quote(name, 80)} is left out: it is stored as ${how}. ${advice}`);
    }
  }
  return resources;
}

/** .NET always pads base64, so a lost character shows in the length. */
function faultOfBase64(digits: string): string | undefined {
  if (/[^A-Za-z\d+/=]|=[^=]/.test(digits)) return 'its text is not base64';
  return digits.length % 4 === 0 ? undefined : 'its base64 has lost or gained a character';
}

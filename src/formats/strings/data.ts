import { quote } from '../../bytes/format';
import type { Span } from '../../bytes/span';
import { list, scalar, STRING_TYPE, typeNamed, valueBase } from '../../data/make';
import { treeData } from '../../data/parts';
import { preview } from '../../data/previews';
import { readText } from '../../data/text';
import { type Data, NO_ID, type ObjectValue, type TextValue } from '../../data/value';
import { GAP } from '../../decode/segments';
import { readingEncoding } from '../../decode/string-forms';
import type { StringsFile } from './strings-file';

const COLUMNS = ['text', 'offset', 'length', 'form'];
const MAX_COMPARED = 1 << 26;
const ROW_TYPE = typeNamed('string');

/** A row for each string, with the keys that `strings --json` gives. */
export function stringsData(decoding: StringsFile, layer: number): Data {
  const { segments, bytes } = decoding;
  // The last row that was made. The one after it is found with no search.
  const near = { number: -1, segment: -1 };

  function row(number: number): ObjectValue {
    // At most one gap stands between two strings.
    const next = near.segment + (near.segment + 1 < segments.count && segments.tag(near.segment + 1) === GAP ? 2 : 1);
    const segment = number === near.number + 1 ? next : segments.withNumber(number);
    near.segment = segment;
    near.number = number;
    const offset = segments.startOf(segment);
    const place = { layer, offset, length: segments.endOf(segment) - offset };
    const form = decoding.formIn(segment);
    const content = (): TextValue => textAt(decoding.textIn(segment));
    const textAt = (span: Span): TextValue => ({
      kind: 'text',
      layer,
      offset: span.offset,
      length: span.length,
      id: NO_ID,
      type: STRING_TYPE,
      content: { bytes, offset: span.offset, length: span.length, encoding: readingEncoding(form) },
    });
    return {
      kind: 'object',
      layer,
      offset,
      length: place.length,
      id: NO_ID,
      type: ROW_TYPE,
      names: COLUMNS,
      at: (i) => (i === 0 ? content() : scalar(valueBase(place), [offset, place.length, form.name][i - 1])),
      brief: () => preview(content()),
      digest: () => quote(readText(content(), MAX_COMPARED).text),
    };
  }

  function* gaps(): Generator<Span & { name: string }> {
    for (let i = 0; i < segments.count; i++)
      if (segments.tag(i) === GAP)
        yield { name: 'Gap', offset: segments.startOf(i), length: segments.endOf(i) - segments.startOf(i) };
  }

  function itemBytes(): number {
    let total = bytes.length;
    for (const { length } of gaps()) total -= length;
    return total;
  }

  const head = valueBase({ layer, offset: 0, length: bytes.length }, typeNamed('string[]'));
  const rows = list(head, decoding.stringCount, row, (offset) => segments.tag(segments.indexAt(offset)));
  return treeData({ ...rows, columns: COLUMNS, itemBytes }, bytes.length, gaps);
}

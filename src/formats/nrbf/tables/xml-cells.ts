// Makes values of the cells of a table that is stored as XML.
import { fromBase64 } from '../../../bytes/encodings';
import type { Place } from '../../../bytes/span';
import { BYTES_TYPE, decodedBytes, list, scalar, STRING_TYPE, text, valueBase } from '../../../data/make';
import { NO_ID, type Value } from '../../../data/value';
import { dataType } from '../../../dotnet/type-names';
import { type Xml, type XmlRange, XSI } from './xml';
import { parseEnum, SIMPLE_TYPES } from './xml-parsers';
import { type ColumnSchema, holdsAnything } from './xml-schema';

const BINARY_TYPES = ['base64Binary', 'hexBinary', 'System.Data.SqlTypes.SqlBinary', 'System.Data.SqlTypes.SqlBytes'];

/** A cell's text as a value of its type. Absent where it is no such value. */
export function cellValue(place: Place, content: string, typeName: string, column: ColumnSchema): Value | undefined {
  if (BINARY_TYPES.includes(typeName)) {
    // A DataSet writes base64 even where its schema says hex.
    const data = fromBase64(content);
    return data && decodedBytes(valueBase(place, BYTES_TYPE), data);
  }
  const known = SIMPLE_TYPES.get(typeName) ?? SIMPLE_TYPES.get(column.xmlType);
  if (known) {
    const reading = known.parse(typeName === 'System.Char' ? content : content.trim(), column);
    return reading && { kind: 'scalar', ...place, id: NO_ID, type: known.type, ...reading };
  }
  // Of the types that XML Schema lacks, only an enum is written as a bare number.
  const mayBeEnum = column.xmlType === 'anyType' && typeName === column.type && !holdsAnything(column);
  const number = mayBeEnum ? parseEnum(content, column) : undefined;
  return number
    ? { kind: 'scalar', ...place, id: NO_ID, type: dataType(typeName), ...number }
    : textValue(place, content);
}

export function textValue(place: Place, content: string): Value {
  return text(valueBase(place, STRING_TYPE), content);
}

/** A cell that holds elements, as XmlSerializer wrote them. An array of simple values is a list; the rest stays XML. */
export function markupValue(xml: Xml, range: XmlRange, layer: number, typeName: string, column: ColumnSchema): Value {
  const place = placeOf(xml, range, layer);
  const items = typeName.endsWith('[]') ? xml.tree(range) : undefined;
  if (!items || items.some(({ hasChildren }) => hasChildren))
    return textValue(place, xml.source.slice(range.start, range.end));
  return list(valueBase(place, dataType(typeName)), items.length, (i) => {
    const item = items[i];
    const itemPlace = placeOf(xml, item, layer);
    const content = xml.textOf(item.content);
    if (xml.attribute(item, 'nil', XSI) === 'true') return scalar(valueBase(itemPlace), null);
    // XmlSerializer writes a char as its number.
    const value =
      item.local === 'char'
        ? cellValue(itemPlace, String.fromCharCode(Number(content)), 'System.Char', column)
        : cellValue(itemPlace, content, item.local, column);
    return value ?? textValue(itemPlace, content);
  });
}

export function placeOf(xml: Xml, { start, end }: XmlRange, layer: number): Place {
  const offset = xml.offsetOf(start);
  return { layer, offset, length: xml.offsetOf(end) - offset };
}

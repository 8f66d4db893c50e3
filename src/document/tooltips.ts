import type { Bytes } from '../bytes/bytes';
import { decodeText } from '../bytes/encodings';
import { quote, shorten, visible } from '../bytes/format';
import { readSevenBit } from '../bytes/seven-bit';
import { shortestSingle } from '../bytes/single';
import { endOf } from '../bytes/span';
import { scalarText } from '../data/text';
import { type Node, shownValue } from '../decoders/node';
import type { Tooltip } from './types';

const PATH_STEPS = 12;
/** Of more, only those under the pointer are listed. */
const MAX_BIT_FIELDS = 16;

/** Describes the last of `nodes`. `pointer` is the byte under the pointer, where there is one. */
export function tooltipOf(bytes: Bytes, layer: number, nodes: Node[], pointer?: number): Tooltip {
  const node = nodes[nodes.length - 1];
  const parent: Node | undefined = nodes[nodes.length - 2];
  const names = nodes.map(({ name }) => visible(shorten(name, 120)));
  const isMarked = (field: Node): boolean =>
    pointer === undefined
      ? node.bits !== undefined && field.name === node.name
      : pointer >= field.offset && pointer < endOf(field);
  const allFields = (node.bits === undefined ? node : parent)?.bitFields?.();
  const fields = allFields && allFields.length > MAX_BIT_FIELDS ? allFields.filter(isMarked) : allFields;
  const isUnowned = pointer !== undefined && node.role === 'other';
  return {
    path: names.length > PATH_STEPS ? [...names.slice(0, 2), '…', ...names.slice(3 - PATH_STEPS)] : names,
    layer,
    offset: node.offset,
    length: node.length,
    type: node.type && visible(node.type),
    fullType: node.fullType && node.fullType !== node.type ? visible(shorten(node.fullType, 1000)) : undefined,
    value: visible(
      typeof node.value === 'string' && node.shown === undefined ? quote(node.value, 600) : shownValue(node),
    ),
    meaning: node.meaning && visible(node.meaning),
    working: node.working,
    bits: (fields?.length ? fields : undefined)?.map((field) => ({
      name: field.name,
      digits: field.bits ?? '',
      meaning: fields === allFields ? field.meaning : shownValue(field).slice(field.bits?.length).trim(),
      marked: isMarked(field),
    })),
    readings: isUnowned ? readingsAt(bytes, pointer) : undefined,
    picture: node.picture?.(),
  };
}

/** The usual ways to read bytes that have no known meaning. */
function readingsAt(bytes: Bytes, offset: number): [string, string][] {
  const left = bytes.length - offset;
  const byte = bytes.u8(offset);
  const readings: [string, string][] = [
    ['Byte', `${byte}${byte > 127 ? ` or ${byte - 256}` : ''}, binary ${byte.toString(2).padStart(8, '0')}`],
  ];
  const inBothOrders = (label: string, width: number, read: (littleEndian: boolean) => number | bigint): void => {
    if (left >= width) readings.push([label, `${scalarText(read(true))} LE, ${scalarText(read(false))} BE`]);
  };
  inBothOrders('UInt16', 2, (order) => bytes.u16(offset, order));
  inBothOrders('Int32', 4, (order) => bytes.i32(offset, order));
  inBothOrders('Int64', 8, (order) => BigInt.asIntN(64, bytes.u64(offset, order)));
  inBothOrders('Single', 4, (order) => shortestSingle(bytes.f32(offset, order)));
  inBothOrders('Double', 8, (order) => bytes.f64(offset, order));
  const sevenBit = readSevenBit(bytes, offset, bytes.length);
  if (typeof sevenBit === 'object')
    readings.push([
      '7-bit integer',
      `${sevenBit.value}, in ${sevenBit.width === 1 ? '1 byte' : `${sevenBit.width} bytes`}`,
    ]);
  for (const [label, encoding] of [
    ['UTF-8', 'utf8'],
    ['UTF-16LE', 'utf16le'],
  ] as const) {
    const text = /^[^\p{Cc}\ufffd]+/u.exec(decodeText(bytes.peek(offset, 48), encoding))?.[0];
    if (text) readings.push([label, quote(text, encoding === 'utf8' ? 32 : 16)]);
  }
  return readings;
}

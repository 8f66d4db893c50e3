import type { Bytes } from '../bytes/bytes';
import { plural, quote, shorten, visible } from '../bytes/format';
import { endOf } from '../bytes/span';
import { type Node, shownValue } from '../decode/node';
import { readingsOf } from '../dotnet/byte-readings';
import type { Tooltip } from './types';

/** A longer path keeps its first steps and its last, with an ellipsis between them. */
const MAX_PATH_STEPS = 12;
const LEADING_STEPS = 2;
const TRAILING_STEPS = MAX_PATH_STEPS - LEADING_STEPS - 1;
/** Where a node has more bit fields, only those under the pointer are listed. */
const MAX_BIT_FIELDS = 16;
const MAX_NAME_CHARACTERS = 120;
const MAX_TYPE_CHARACTERS = 1000;
const MAX_VALUE_CHARACTERS = 600;
/** How many bytes from the pointer on are read as numbers and as text. */
const INSPECTED_BYTES = 48;
const MAX_INT8 = 127;

/** Describes the last of `nodes`. `pointer` is the byte under the pointer, where there is one. */
export function tooltipOf(bytes: Bytes, layer: number, nodes: Node[], pointer?: number): Tooltip {
  const node = nodes[nodes.length - 1];
  const parent: Node | undefined = nodes[nodes.length - 2];
  const names = nodes.map(({ name }) => visible(shorten(name, MAX_NAME_CHARACTERS)));
  const isMarked = (field: Node): boolean =>
    pointer === undefined
      ? node.bits !== undefined && field.name === node.name
      : pointer >= field.offset && pointer < endOf(field);
  const allFields = (node.bits === undefined ? node : parent)?.bitFields?.();
  const fields = allFields && allFields.length > MAX_BIT_FIELDS ? allFields.filter(isMarked) : allFields;
  const isUnowned = pointer !== undefined && node.role === 'other';
  return {
    path: shortenPath(names),
    isValue: node.datum !== undefined,
    layer,
    offset: node.offset,
    length: node.length,
    type: node.type && visible(node.type),
    fullType:
      node.fullType && node.fullType !== node.type ? visible(shorten(node.fullType, MAX_TYPE_CHARACTERS)) : undefined,
    value: visible(
      typeof node.value === 'string' && node.shown === undefined
        ? quote(node.value, MAX_VALUE_CHARACTERS)
        : shownValue(node),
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
    picture: isUnowned ? undefined : node.picture?.(),
  };
}

function shortenPath(names: string[]): string[] {
  if (names.length <= MAX_PATH_STEPS) return names;
  return [...names.slice(0, LEADING_STEPS), '…', ...names.slice(-TRAILING_STEPS)];
}

const IN_BOTH_ORDERS = ['UInt16', 'Int32', 'Int64', 'Single', 'Double'];

/** The commonest of the inspector's readings. */
function readingsAt(bytes: Bytes, offset: number): [string, string][] {
  const data = bytes.slice(offset, INSPECTED_BYTES);
  const little = new Map(readingsOf(data, true).map((reading) => [reading.label, reading]));
  const big = new Map(readingsOf(data, false).map((reading) => [reading.label, reading]));
  const value = (label: string, readings = little): string | undefined => readings.get(label)?.value;
  const rows: [string, string | undefined][] = [
    ['Byte', `${value('UInt8')}${data[0] > MAX_INT8 ? ` or ${value('Int8')}` : ''}, binary ${value('Binary')}`],
    ...IN_BOTH_ORDERS.map((label): [string, string | undefined] => [
      label,
      value(label) && `${value(label)} LE, ${value(label, big)} BE`,
    ]),
    ['7-bit integer', value('7-bit') && `${value('7-bit')}, in ${plural(little.get('7-bit')?.length ?? 1, 'byte')}`],
    ['UTF-8', value('UTF-8')],
    ['UTF-16LE', value('UTF-16')],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

import type { Bytes } from '../bytes/bytes';
import { memorySource, sliceSource } from '../bytes/source';
import type { Place, Span } from '../bytes/span';
import { searchChildren } from './children';
import { preview } from './previews';
import {
  type BytesValue,
  type DataType,
  type Entry,
  type ListValue,
  type MapValue,
  type MissingValue,
  NO_ID,
  type ObjectValue,
  type Scalar,
  type ScalarForm,
  type ScalarValue,
  type TextValue,
  type Value,
  type ValueBase,
} from './value';

export function typeNamed(name: string): DataType {
  return { name, shortName: name, simpleName: name };
}

export const NO_TYPE = typeNamed('');
export const STRING_TYPE = typeNamed('string');
export const BYTES_TYPE = typeNamed('byte[]');

/** The common fields of a value that has no identity. */
export function valueBase({ layer, offset, length }: Place, type = NO_TYPE): ValueBase {
  return { layer, offset, length, id: NO_ID, type };
}

export function scalar(base: ValueBase, value: Scalar, form: ScalarForm = formOf(value)): ScalarValue {
  const { layer, offset, length, id, type, reference, note, raw } = base;
  return { kind: 'scalar', layer, offset, length, id, type, reference, note, raw, form, value };
}

function formOf(value: Scalar): ScalarForm {
  if (value === null) return 'null';
  if (typeof value === 'boolean') return 'flag';
  if (typeof value === 'string') return 'word';
  return typeof value === 'bigint' || Number.isSafeInteger(value) ? 'integer' : 'float';
}

export function text(base: ValueBase, content: TextValue['content']): TextValue {
  return { ...base, kind: 'text', content };
}

export function bytesAt(base: ValueBase, bytes: Bytes, { offset, length }: Span): BytesValue {
  return {
    ...base,
    kind: 'bytes',
    size: length,
    content: { offset, length },
    source: () => sliceSource(bytes.source, offset, length),
  };
}

/** For bytes that the file holds only in an encoded form. */
export function decodedBytes(base: ValueBase, data: Uint8Array): BytesValue {
  return { ...base, kind: 'bytes', size: data.length, source: () => memorySource(data) };
}

export function missing(place: Place, reason: string): MissingValue {
  return { ...valueBase(place), kind: 'missing', reason };
}

export function object(base: ValueBase, names: readonly string[], at: (index: number) => Value): ObjectValue {
  return { ...base, kind: 'object', names, at };
}

export function objectOf(base: ValueBase, members: readonly (readonly [name: string, value: Value])[]): ObjectValue {
  return object(base, distinctNames(members.map(([name]) => name)), (i) => members[i][1]);
}

/** With no `indexAt`, the items are searched for a byte one by one. */
export function list(
  base: ValueBase,
  count: number,
  at: (index: number) => Value,
  indexAt = (offset: number): number => searchChildren(count, at, offset),
): ListValue {
  return { ...base, kind: 'list', count, lacking: 0, at, indexAt };
}

export function map(
  base: ValueBase,
  count: number,
  at: (index: number) => Entry,
  indexAt = (offset: number): number => searchChildren(count, (i) => at(i).value, offset),
): MapValue {
  return { ...base, kind: 'map', count, lacking: 0, at, indexAt };
}

/** One entry of a map, as an object. */
export function entryObject({ layer }: MapValue, { key, value, pair }: Entry): ObjectValue {
  const { offset, length } = pair ?? key.reference ?? key;
  const entry = object(valueBase({ layer, offset, length }), ['Key', 'Value'], (side) => (side === 0 ? key : value));
  return { ...entry, brief: () => `${preview(key)}: ${preview(value)}` };
}

const MARKERS = ['$id', '$ref', '$type', '$values', '$missing', '$raw'];

/** Numbers the names that repeat, as in "Name (2)", and those that JSON and paths reserve as markers. */
export function distinctNames(names: readonly string[]): string[] {
  const uses = new Map(MARKERS.map((name) => [name, 1]));
  return names.map((wanted) => {
    let name = wanted;
    let use = uses.get(wanted) ?? 0;
    while (uses.has(name)) {
      use++;
      name = `${wanted} (${use})`;
      uses.set(wanted, use);
    }
    uses.set(name, 1);
    return name;
  });
}

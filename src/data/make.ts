import type { Place } from '../bytes/span';
import { searchChildren } from './children';
import {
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
  type Written,
} from './value';

export function typeNamed(name: string): DataType {
  return { name, shortName: name, simpleName: name };
}

export const NO_TYPE = typeNamed('');
export const STRING_TYPE = typeNamed('string');

/** The common fields of a value that has no identity. */
export function written({ layer, offset, length }: Place, type = NO_TYPE): Written {
  return { layer, offset, length, id: NO_ID, type };
}

export function scalar(head: Written, value: Scalar, form: ScalarForm = formOf(value)): ScalarValue {
  return { ...head, kind: 'scalar', form, value };
}

function formOf(value: Scalar): ScalarForm {
  if (value === null) return 'null';
  if (typeof value === 'boolean') return 'flag';
  if (typeof value === 'string') return 'word';
  return typeof value === 'bigint' || Number.isInteger(value) ? 'integer' : 'float';
}

export function text(head: Written, content: TextValue['content']): TextValue {
  return { ...head, kind: 'text', content };
}

export function missing(place: Place, reason: string): MissingValue {
  return { ...written(place), kind: 'missing', reason };
}

export function object(head: Written, names: readonly string[], at: (index: number) => Value): ObjectValue {
  return { ...head, kind: 'object', names, at };
}

export function objectOf(head: Written, members: readonly (readonly [name: string, value: Value])[]): ObjectValue {
  return object(head, distinctNames(members.map(([name]) => name)), (i) => members[i][1]);
}

/** With no `indexAt`, the items are searched for a byte one by one. */
export function list(
  head: Written,
  count: number,
  at: (index: number) => Value,
  indexAt = (offset: number): number => searchChildren(count, at, offset),
): ListValue {
  return { ...head, kind: 'list', count, lacking: 0, at, indexAt };
}

export function map(
  head: Written,
  count: number,
  at: (index: number) => Entry,
  indexAt = (offset: number): number => searchChildren(count, (i) => at(i).value, offset),
): MapValue {
  return { ...head, kind: 'map', count, lacking: 0, at, indexAt };
}

const JSON_MARKERS = ['$id', '$ref', '$type', '$values', '$missing'];

/** Names can repeat in a file, and JSON's own keys are taken. */
export function distinctNames(names: readonly string[]): string[] {
  const uses = new Map(JSON_MARKERS.map((name) => [name, 1]));
  return names.map((wanted) => {
    let name = wanted;
    for (let use = uses.get(wanted) ?? 0; uses.has(name); uses.set(wanted, use)) name = `${wanted} (${++use})`;
    uses.set(name, 1);
    return name;
  });
}

import type { Place } from '../bytes/span';
import { distinctNames, map, text, valueBase } from './make';
import { type Data, type MapValue, NO_ID, type Value } from './value';

/** The top of a file that holds several values side by side. */
export function partsOf(
  place: Place,
  kind: 'named' | 'numbered',
  total: number,
  nameOf: (index: number) => string,
  at: (index: number) => Value,
  indexAt?: (offset: number) => number,
): MapValue {
  const base = valueBase(place);
  const names = kind === 'named' ? distinctNames(Array.from({ length: total }, (_, i) => nameOf(i))) : undefined;
  return {
    ...map(base, total, (i) => ({ key: text(base, names?.[i] ?? nameOf(i)), value: at(i) }), indexAt),
    parts: kind,
  };
}

/** Data in which no value is shared, so that none needs an id. */
export function treeData(root: Value, inputBytes: number, leftovers: Data['leftovers'] = () => []): Data {
  const byId = (): never => {
    throw new RangeError('No value of this data has an id.');
  };
  return { root, inputBytes, treeWeight: inputBytes, idCount: 0, byId, ownerAt: () => NO_ID, leftovers };
}

import { HashTable, hashText } from '../bytes/hash-table';
import { keyName } from './text';
import type { MapValue } from './value';

/** A damaged file may declare any count, so the table of keys starts with space for no more than this. */
const MAX_EXPECTED_KEYS = 1 << 20;

/** Whether the keys can serve as the member names of an object. In JSON, none may look like a marker such as `$ref`. */
export function hasDistinctNames(value: MapValue, { allowsMarkers = false } = {}): boolean {
  if (value.lacking > 0) return false;
  if (value.parts || hasAscendingIntegerKeys(value)) return true;
  const seen = new HashTable(Math.min(value.count, MAX_EXPECTED_KEYS));
  for (let i = 0; i < value.count; i++) {
    const name = keyName(value.at(i).key);
    if (name === undefined || (!allowsMarkers && name.startsWith('$'))) return false;
    const hash = hashText(name);
    if (seen.find(hash, (other) => keyName(value.at(other).key) === name) >= 0) return false;
    seen.add(hash, i);
  }
  return true;
}

/** A quick test for the usual large dictionary: keys that ascend cannot repeat. */
function hasAscendingIntegerKeys(value: MapValue): boolean {
  let last = -Infinity;
  for (let i = 0; i < value.count; i++) {
    const { key } = value.at(i);
    const number = key.kind === 'scalar' && key.form === 'integer' ? Number(key.value) : NaN;
    if (!(number > last)) return false;
    last = number;
  }
  return true;
}

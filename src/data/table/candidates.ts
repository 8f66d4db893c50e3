import { childAt, countOf } from '../children';
import { ROOT, stepTo } from '../steps';
import { type MapValue, NO_ID, type Value } from '../value';
import { isTabular, Table } from './table';

export interface TableChoice {
  path: string;
  rows: number;
  type: string;
  /** It only gathers values that stand elsewhere too. */
  isDerived?: boolean;
  /** It lies in an entry of a map, which is a table too. */
  isInMap?: boolean;
}

/** The search stops after this many values, so that it takes no time on any file. Any other table opens from its row. */
const MAX_SEARCHED = 2000;
const MAX_LISTED = 50;
/** A larger map is a table of its own, and its entries are alike. */
const MAX_ENTERED_ENTRIES = 100;

export interface NearValue {
  value: Value;
  path: string;
  /** The way to it leads through an entry of a map. */
  isInMap: boolean;
}

/** The values that are reached through members and parts, the nearest first, and then those in the entries of small maps. */
export function valuesNear(root: Value): NearValue[] {
  const found: NearValue[] = [{ value: root, path: ROOT, isInMap: false }];
  const seen = new Set([root.id]);

  function addChildren({ value, path, isInMap }: NearValue): void {
    if (value.kind !== 'object' && value.kind !== 'map') return;
    for (let i = 0; i < countOf(value) && found.length < MAX_SEARCHED; i++) {
      const position = value.kind === 'map' ? 2 * i + 1 : i;
      const child = childAt(value, position);
      if (child.id !== NO_ID && seen.has(child.id)) continue;
      seen.add(child.id);
      found.push({ value: child, path: path + stepTo(value, position), isInMap: isInMap || isDictionary(value) });
    }
  }

  // Both loops also visit what they add.
  for (const near of found) if (!isDictionary(near.value)) addChildren(near);
  for (const near of found) {
    const { value, isInMap } = near;
    if (isDictionary(value) ? value.count <= MAX_ENTERED_ENTRIES : isInMap) addChildren(near);
  }
  return found;
}

function isDictionary(value: Value): value is MapValue {
  return value.kind === 'map' && !value.parts;
}

/** The lists and maps near the root that have rows or columns, the one with most cells first. */
export function tablesNear(root: Value): TableChoice[] {
  const tables = valuesNear(root).flatMap(({ value, path, isInMap }) => {
    if (!isTabular(value) || (value.count === 0 && !(value.kind === 'list' && value.columns))) return [];
    const first = value.count > 0 ? childAt(value, value.kind === 'map' ? 1 : 0) : undefined;
    const isMixed = value.kind === 'map' && value.parts === 'named';
    const cells = isMixed ? 0 : value.count * (first?.kind === 'object' ? first.names.length : 1);
    return {
      cells,
      choice: {
        path,
        rows: new Table(value).count,
        type: value.type.simpleName,
        ...(value.kind === 'list' && value.isDerived && { isDerived: true }),
        ...(isInMap && { isInMap }),
      },
    };
  });
  return tables
    .sort((a, b) => b.cells - a.cells)
    .slice(0, MAX_LISTED)
    .map(({ choice }) => choice);
}

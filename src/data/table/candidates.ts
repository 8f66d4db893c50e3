import { childAt, countOf } from '../children';
import { ROOT, stepTo } from '../steps';
import { NO_ID, type Value } from '../value';
import { isTabular, Table } from './table';

export interface TableChoice {
  path: string;
  rows: number;
  type: string;
  isDerived?: boolean;
}

/** The search stops after this many values, so that it takes no time on any file. Any other table opens from its row. */
const SEARCHED = 2000;
const LISTED = 50;

/** The values that are reached through members and parts alone, the nearest first. */
export function valuesNear(root: Value): { value: Value; path: string }[] {
  const found = [{ value: root, path: ROOT }];
  const seen = new Set([root.id]);
  for (const { value, path } of found) {
    if (value.kind !== 'object' && !(value.kind === 'map' && value.parts)) continue;
    for (let i = 0; i < countOf(value) && found.length < SEARCHED; i++) {
      const position = value.kind === 'map' ? 2 * i + 1 : i;
      const child = childAt(value, position);
      if (child.id === NO_ID || !seen.has(child.id)) found.push({ value: child, path: path + stepTo(value, position) });
      seen.add(child.id);
    }
  }
  return found;
}

/** The lists and maps near the root that have rows or columns, the one with most cells first. */
export function tablesNear(root: Value): TableChoice[] {
  const tables = valuesNear(root).flatMap(({ value, path }) => {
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
      },
    };
  });
  return tables
    .sort((a, b) => b.cells - a.cells)
    .slice(0, LISTED)
    .map(({ choice }) => choice);
}

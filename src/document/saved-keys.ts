import type { Children } from '../decode/node';
import { RAW_NAME } from './data-tree';
import { childrenOf, keyOf, parseKey } from './rows';

/** A member that has moved is looked for among this many rows. */
const MAX_SEARCHED_ROWS = 10_000;

/**
 * A row's key in Objects, from its key in version 1 of a saved place. That tree showed the stored members, so the two
 * are walked side by side: each row is matched to the one at the same offset, or else to its copy under "Raw members".
 */
export function keyInPlainTree(key: string, stored: Children, plain: Children): string | undefined {
  const { path, range } = parseKey(key);
  const moved = [path[0]];
  for (const position of path.slice(1)) {
    if (!(position < stored.count)) return undefined;
    const node = stored.at(position);
    const isSame = (i: number): boolean =>
      i < plain.count && plain.at(i).offset === node.offset && plain.at(i).name !== RAW_NAME;
    let found = isSame(position) || moved.length === 1 ? position : -1;
    for (let i = 0; found < 0 && i < Math.min(plain.count, MAX_SEARCHED_ROWS); i++) if (isSame(i)) found = i;
    if (found < 0) {
      const last = plain.count > 0 ? plain.at(plain.count - 1) : undefined;
      if (last?.name !== RAW_NAME) return undefined;
      moved.push(plain.count - 1);
      plain = childrenOf(last);
      found = position;
    }
    if (found >= plain.count) return undefined;
    moved.push(found);
    stored = childrenOf(node);
    plain = childrenOf(plain.at(found));
  }
  return keyOf(moved, range);
}

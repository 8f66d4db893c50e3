import type { Children } from '../decode/node';
import { RAW_NAME } from './data-tree';
import { childrenOf, keyOf, parseKey } from './rows';

/** A member that has moved is looked for among this many rows. */
const SEARCHED = 10_000;

/**
 * A row's key in Objects, from its key in version 1 of a saved place. That tree showed the stored members, so the two
 * are walked side by side: a row is the one on the same bytes, and else the same one under "Raw members".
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
    for (let i = 0; found < 0 && i < Math.min(plain.count, SEARCHED); i++) if (isSame(i)) found = i;
    if (found < 0) {
      const last = plain.count > 0 ? plain.at(plain.count - 1) : undefined;
      if (last?.name !== RAW_NAME) return undefined;
      moved.push(plain.count - 1);
      [plain, found] = [childrenOf(last), position];
    }
    if (found >= plain.count) return undefined;
    moved.push(found);
    [stored, plain] = [childrenOf(node), childrenOf(plain.at(found))];
  }
  return keyOf(moved, range);
}

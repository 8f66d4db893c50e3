// Bookmarks name rows and bytes by their path in the data, so that they can be found again in a rewritten file.
import { covers, type Place } from '../bytes/span';
import { progress, type Task } from '../bytes/task';
import { resolveIfThere } from '../data/path';
import type { Value } from '../data/value';
import type { Children, Node } from '../decode/node';
import { stepsTo } from '../decode/walk';
import type { Bookmark, BytesBookmark, Found, RowBookmark } from './bookmark-types';
import type { BinaryDocument } from './document';
import { childrenOf, keyOf, parseKey } from './rows';

/** A row of Records that has moved is looked for this far from where it was, and from the end of its list. */
const MAX_SHIFT = 200;

/** A row's positions when it was bookmarked, and in the file as it is. */
interface Move {
  from: number[];
  to: number[];
}

/** `key` names the row of Records that is selected with the bytes, if one is. */
export function* bookmarkBytes(file: BinaryDocument, place: Place, key?: string): Task<BytesBookmark> {
  const { layer, offset, length } = place;
  const positionsTo = (at: number): number[] => stepsTo(file.content.nodesOf(layer), at).map(({ index }) => index);
  const row = key === undefined ? undefined : parseKey(key);
  const positions = row && !row.range ? row.path.slice(1) : positionsTo(offset);
  const { nodes } = file.tree('records').nodesTo(keyOf([layer, ...positions]));
  const owner = nodes.at(-1);
  const isRow = owner?.offset === offset && owner.length === length;

  const found = yield* file.valueAt(layer, offset);
  const isReference = found?.value.reference !== undefined && covers(found.value.reference, offset);
  const depth = found ? sharedLength(positions, positionsTo(startOf(found.value, isReference))) : 0;
  return {
    layer,
    anchor: found && depth > 0 ? { path: found.path, isReference, depth } : undefined,
    steps: nodes.map(({ name }, i) => ({ name, position: positions[i] })).slice(depth),
    range: isRow ? undefined : { offset: offset - (owner?.offset ?? 0), length },
  };
}

export function* findBookmark(file: BinaryDocument, bookmark: Bookmark): Task<Found | null> {
  if (!('key' in bookmark)) return (yield* findBytes(file, bookmark)) ?? null;
  const key = (yield* findRows(file, [bookmark])).at(0);
  const tree = file.tree('objects');
  const row = key === undefined ? undefined : tree.rowAt(key);
  if (!row) return null;
  const { path, range } = parseKey(row.key);
  const { layer, offset, length } = row;
  return { place: { layer, offset, length }, keys: [...tree.keysTo(path), ...(range ? [row.key] : [])] };
}

/** Today's keys of those rows of Objects that the file still holds. */
export function* findRows(file: BinaryDocument, bookmarks: RowBookmark[]): Task<string[]> {
  const data = yield* file.openData();
  if (!data) return [];
  const tree = file.tree('objects');
  const keys: string[] = [];
  // Following a path searches each dictionary on the way, so the place where a sibling was found is tried first.
  let lastMove: Move = { from: [], to: [] };
  for (const [done, { key, path }] of bookmarks.entries()) {
    const { path: saved, range } = parseKey(key);
    const isThere = (positions: number[]): boolean => tree.nodeAt(positions)?.datum?.path === path;
    let current = path === undefined ? saved : [saved, movedLike(saved, lastMove)].find(isThere);
    if (!current && path !== undefined) {
      const target = yield* resolveIfThere(data.plain.root, path);
      if (target) {
        const traced = [file.content.innermost, ...data.tree.rowsOf(target.positions)];
        current = [traced, ...untracedRows(tree.nodeAt(traced), traced, saved)].find(isThere);
      }
    }
    yield progress('Finding your place', done, bookmarks.length);
    if (!current) continue;
    lastMove = { from: saved, to: current };
    keys.push(keyOf(current, range));
  }
  return keys;
}

/** Where a row is if it has moved as another one did. */
function movedLike(positions: number[], { from, to }: Move): number[] {
  // The levels that the two rows share have moved alike, and so has the first one at which they are siblings.
  const movedLevels = Math.min(sharedLength(positions, from) + 1, from.length, to.length);
  return positions.map((position, i) => (i < movedLevels ? position + to[i] - from[i] : position));
}

/**
 * Resolving a path gives no positions below "Raw members" or a map entry's number. These are guesses at the whole list:
 * the row above, the saved positions from there on, or the same below the last row, which "Raw members" is.
 */
function untracedRows(node: Node | undefined, traced: number[], saved: number[]): number[][] {
  const rest = saved.slice(traced.length);
  const lastRow = node ? childrenOf(node).count - 1 : 0;
  return [traced.slice(0, -1), [...traced, ...rest], [...traced, lastRow, ...rest.slice(1)]];
}

function* findBytes(file: BinaryDocument, bookmark: BytesBookmark): Task<Found | undefined> {
  const { anchor, steps, range } = bookmark;
  const data = anchor && (yield* file.openData());
  const resolved = anchor && data && (yield* resolveIfThere(data.plain.root, anchor.path));
  const value = resolved?.value;
  const layer = value?.layer ?? bookmark.layer;
  if ((anchor && !value) || layer > file.content.innermost) return undefined;

  const root = file.content.nodesOf(layer);
  const above = anchor && value ? stepsTo(root, startOf(value, anchor.isReference)).slice(0, anchor.depth) : [];
  const positions = above.map(({ index }) => index);
  let node = above.at(-1)?.node;
  for (const step of steps) {
    const siblings = node ? childrenOf(node) : root;
    const position = positionNamed(siblings, step);
    if (position === undefined) return undefined;
    positions.push(position);
    node = siblings.at(position);
  }
  if (!node) return undefined;
  const offset = node.offset + (range?.offset ?? 0);
  const length = Math.min(range?.length ?? node.length, file.content.layers[layer].bytes.length - offset);
  if (length < 0) return undefined;
  return { place: { layer, offset, length }, keys: file.tree('records').keysTo([layer, ...positions]) };
}

function positionNamed(siblings: Children, { name, position }: BytesBookmark['steps'][number]): number | undefined {
  const hasName = (i: number): boolean => i >= 0 && i < siblings.count && siblings.at(i).name === name;
  for (let shift = 0; shift <= MAX_SHIFT; shift++) {
    const found = [position + shift, position - shift, siblings.count - 1 - shift].find(hasName);
    if (found !== undefined) return found;
  }
  return undefined;
}

function startOf(value: Value, isReference: boolean): number {
  return isReference && value.reference ? value.reference.offset : value.offset;
}

function sharedLength(first: number[], second: number[]): number {
  const differing = first.findIndex((position, i) => position !== second[i]);
  return differing < 0 ? first.length : differing;
}

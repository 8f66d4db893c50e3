import type { Task } from '../bytes/task';
import { BreadthFirstTree, NO_NODE } from './breadth-first-tree';
import { isModestTree, OutputBudget } from './budget';
import { documentsOf, isContainer } from './children';
import { findCycles, Graph } from './cycles';
import { ROOT } from './steps';
import { type Container, type Data, NO_ID, type Value } from './value';

/**
 * How JSON says that one object occurs in several places. A `node` is of the breadth-first tree, or NO_NODE inside a
 * copy.
 */
export interface Sharing {
  /** What stands for the container here, if it is not written out. */
  referenceTo(container: Container, node: number): string | undefined;
  /** The id under which a container is written out, if others refer to it. */
  idOf(container: Container): string | undefined;
  nodeAt(parent: number, position: number, child: Container): number;
  startDocument(): void;
  /** How many times `referenceTo` has given a reference. */
  readonly referenceCount: number;
}

/** `$id` where an object first appears, and `$ref` after that. */
export function* sharingById(data: Data, root: Value): Task<Sharing> {
  if (isModestTree(data)) return NO_SHARING;
  const tree = new BreadthFirstTree(data, root, new OutputBudget(data.inputBytes).forecast());
  yield* tree.walk();
  const numbers = new Int32Array(data.idCount);
  let lastNumber = 0;
  let referenceCount = 0;
  return {
    get referenceCount() {
      return referenceCount;
    },
    referenceTo({ id }) {
      if (id === NO_ID || numbers[id] === 0) return undefined;
      referenceCount++;
      return String(numbers[id]);
    },
    idOf({ id }) {
      if (!tree.isShared(id)) return undefined;
      lastNumber++;
      numbers[id] = lastNumber;
      return String(lastNumber);
    },
    nodeAt: () => NO_NODE,
    startDocument() {
      lastNumber = 0;
    },
  };
}

const NO_SHARING: Sharing = {
  referenceTo: () => undefined,
  idOf: () => undefined,
  nodeAt: () => NO_NODE,
  startDocument() {},
  referenceCount: 0,
};
const MAX_CACHED_PATHS = 1 << 16;
/** Beyond this, paths would make the output of a doubly linked list quadratic in its length. */
const MAX_PATH_STEPS = 100;

/**
 * A shared object is copied wherever it occurs. One on a cycle cannot be, so it is written once, nearest the root.
 * Elsewhere a `$ref` gives the path to that place, or an id where the path would be too long.
 */
export function* sharingByCopy(data: Data, root: Value, rootPath = ROOT): Task<Sharing> {
  if (isModestTree(data)) return NO_SHARING;
  const graph = new Graph();
  const forecast = new OutputBudget(data.inputBytes).forecast();
  const tree: BreadthFirstTree = new BreadthFirstTree(data, root, {
    hasDocuments: documentsOf(root) !== undefined,
    found: forecast.found,
    visit(child, parent, position, container) {
      if (isContainer(child)) graph.link(parent, child.id === NO_ID ? tree.count - 1 : tree.nodeOf(child.id));
      else forecast.visit(child, parent, position, container);
    },
  });
  yield* tree.walk();
  // A tree has one edge fewer than it has nodes.
  if (graph.targets.length < tree.count) return NO_SHARING;
  const { isOnCycle, unfolded } = yield* findCycles(graph, tree.count);
  new OutputBudget(data.inputBytes).spendOnItems(unfolded);
  if (!isOnCycle.includes(1)) return NO_SHARING;
  return referringToCycles(tree, isOnCycle, rootPath);
}

function referringToCycles(tree: BreadthFirstTree, isOnCycle: Uint8Array, rootPath: string): Sharing {
  // The walk is breadth-first, so a parent comes before its children.
  const depths = new Uint8Array(tree.count);
  for (let node = 0; node < tree.count; node++)
    depths[node] = tree.isTop(node) ? 0 : Math.min(depths[tree.parentOf(node)] + 1, MAX_PATH_STEPS + 1);
  const paths = new Map<number, string>();
  let referenceCount = 0;

  function pathOf(node: number): string {
    const { steps, start } = tree.pathOf(node, { isStart: (at) => paths.has(at) });
    const path = (paths.get(start) ?? rootPath) + steps;
    if (paths.size === MAX_CACHED_PATHS) paths.clear();
    paths.set(node, path);
    return path;
  }

  return {
    get referenceCount() {
      return referenceCount;
    },
    startDocument() {},
    nodeAt: (parent, position, child) => tree.nodeAt(parent, position, child),
    idOf({ id }) {
      const node = tree.isShared(id) ? tree.nodeOf(id) : NO_NODE;
      return node !== NO_NODE && isOnCycle[node] && depths[node] > MAX_PATH_STEPS ? String(node) : undefined;
    },
    referenceTo({ id }, node) {
      const original = node === NO_NODE && id !== NO_ID ? tree.nodeOf(id) : NO_NODE;
      if (original === NO_NODE || !isOnCycle[original]) return undefined;
      referenceCount++;
      return depths[original] > MAX_PATH_STEPS ? String(original) : pathOf(original);
    },
  };
}

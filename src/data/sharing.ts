import type { Task } from '../bytes/task';
import { BreadthFirstTree, NO_NODE } from './breadth-first-tree';
import { isModestTree, OutputBudget } from './budget';
import { documentsOf, isContainer } from './children';
import { findCycles, Graph } from './cycles';
import { ROOT } from './steps';
import { type Container, type Data, NO_ID, type Value } from './value';

/** How JSON says that one object stands in several places. A `home` is NO_HOME inside a copy. */
export interface Sharing {
  /** What stands for the container here, if it is not written out. */
  referenceTo(container: Container, home: number): string | undefined;
  /** The id under which a container is written out, if others refer to it. */
  idOf(container: Container): string | undefined;
  nodeAt(holder: number, position: number, child: Container): number;
  startDocument(): void;
  /** How many times `referenceTo` has given a reference. */
  readonly referenceCount: number;
}

/** `$id` where an object first appears, and `$ref` after that. */
export function* sharingById(data: Data, root: Value): Task<Sharing> {
  if (isModestTree(data)) return NO_SHARING;
  const reach = new BreadthFirstTree(data, root, new OutputBudget(data.inputBytes).forecast());
  yield* reach.walk();
  const numbers = new Int32Array(data.idCount);
  let last = 0;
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
    idOf: ({ id }) => (reach.isShared(id) ? String((numbers[id] = ++last)) : undefined),
    nodeAt: () => NO_NODE,
    startDocument: () => void (last = 0),
  };
}

const NO_SHARING: Sharing = {
  referenceTo: () => undefined,
  idOf: () => undefined,
  nodeAt: () => NO_NODE,
  startDocument() {},
  referenceCount: 0,
};
const REMEMBERED_PATHS = 1 << 16;
/** Beyond this, paths would make the output of a doubly linked list quadratic in its length. */
const MAX_PATH_STEPS = 100;

/**
 * An object is written wherever it stands. One on a cycle is written nearest the root, and is that path elsewhere, or
 * where the path is too long, an id.
 */
export function* sharingByCopy(data: Data, root: Value, rootPath = ROOT): Task<Sharing> {
  if (isModestTree(data)) return NO_SHARING;
  const graph = new Graph();
  const forecast = new OutputBudget(data.inputBytes).forecast();
  const reach: BreadthFirstTree = new BreadthFirstTree(data, root, {
    hasDocuments: documentsOf(root) !== undefined,
    found: forecast.found,
    visit(child, holder, position, container) {
      if (isContainer(child)) graph.link(holder, child.id === NO_ID ? reach.count - 1 : reach.nodeOf(child.id));
      else forecast.visit(child, holder, position, container);
    },
  });
  yield* reach.walk();
  // A tree has one edge fewer than it has nodes.
  if (graph.targets.length < reach.count) return NO_SHARING;
  const { isOnCycle, unfolded } = yield* findCycles(graph, reach.count);
  new OutputBudget(data.inputBytes).spendOnItems(unfolded);
  if (!isOnCycle.includes(1)) return NO_SHARING;
  return referringToCycles(reach, isOnCycle, rootPath);
}

function referringToCycles(reach: BreadthFirstTree, isOnCycle: Uint8Array, rootPath: string): Sharing {
  // The walk is breadth-first, so a holder comes before what it holds.
  const depths = new Uint8Array(reach.count);
  for (let home = 0; home < reach.count; home++)
    depths[home] = reach.isTop(home) ? 0 : Math.min(depths[reach.parentOf(home)] + 1, MAX_PATH_STEPS + 1);
  const paths = new Map<number, string>();
  let referenceCount = 0;

  function pathOf(home: number): string {
    const { steps, start } = reach.pathOf(home, { isStart: (at) => paths.has(at) });
    const path = (paths.get(start) ?? rootPath) + steps;
    if (paths.size === REMEMBERED_PATHS) paths.clear();
    paths.set(home, path);
    return path;
  }

  return {
    get referenceCount() {
      return referenceCount;
    },
    startDocument() {},
    nodeAt: (holder, position, child) => reach.nodeAt(holder, position, child),
    idOf({ id }) {
      const home = reach.isShared(id) ? reach.nodeOf(id) : NO_NODE;
      return home !== NO_NODE && isOnCycle[home] && depths[home] > MAX_PATH_STEPS ? String(home) : undefined;
    },
    referenceTo({ id }, home) {
      const own = home === NO_NODE && id !== NO_ID ? reach.nodeOf(id) : NO_NODE;
      if (own === NO_NODE || !isOnCycle[own]) return undefined;
      referenceCount++;
      return depths[own] > MAX_PATH_STEPS ? String(own) : pathOf(own);
    },
  };
}

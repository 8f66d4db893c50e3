import type { Task } from '../bytes/task';
import { isModestTree, OutputBudget } from './budget';
import { documentsOf, isContainer } from './children';
import { findCycles, Graph } from './cycles';
import { NO_HOME, Reach } from './reach';
import { ROOT } from './steps';
import { type Container, type Data, NO_ID, type Value } from './value';

/** How JSON says that one object stands in several places. A `home` is NO_HOME inside a copy. */
export interface Sharing {
  /** What stands for the container here, if it is not written out. */
  referenceTo(container: Container, home: number): string | undefined;
  /** The id under which a container is written out, if others refer to it. */
  idOf(container: Container): string | undefined;
  homeAt(holder: number, position: number, child: Container): number;
  startDocument(): void;
}

/** `$id` where an object first appears, and `$ref` after that. */
export function* sharingById(data: Data, root: Value): Task<Sharing> {
  if (isModestTree(data)) return NO_SHARING;
  const reach = new Reach(data, root, new OutputBudget(data.inputBytes).forecast());
  yield* reach.walk();
  const numbers = new Int32Array(data.idCount);
  let last = 0;
  return {
    referenceTo: ({ id }) => (id !== NO_ID && numbers[id] > 0 ? String(numbers[id]) : undefined),
    idOf: ({ id }) => (reach.isShared(id) ? String((numbers[id] = ++last)) : undefined),
    homeAt: () => NO_HOME,
    startDocument: () => void (last = 0),
  };
}

const NO_SHARING: Sharing = {
  referenceTo: () => undefined,
  idOf: () => undefined,
  homeAt: () => NO_HOME,
  startDocument() {},
};
const REMEMBERED_PATHS = 1 << 16;

/** An object is written wherever it stands. One on a cycle is written nearest the root, and is that path elsewhere. */
export function* sharingByCopy(data: Data, root: Value, rootPath = ROOT): Task<Sharing> {
  if (isModestTree(data)) return NO_SHARING;
  const graph = new Graph();
  const forecast = new OutputBudget(data.inputBytes).forecast();
  const reach: Reach = new Reach(data, root, {
    hasDocuments: documentsOf(root) !== undefined,
    found: forecast.found,
    visit(child, holder, position, container) {
      if (isContainer(child)) graph.link(holder, child.id === NO_ID ? reach.count - 1 : reach.homeOf(child.id));
      else forecast.visit(child, holder, position, container);
    },
  });
  yield* reach.walk();
  // A tree has one edge fewer than it has nodes.
  if (graph.targets.length < reach.count) return NO_SHARING;
  const { isOnCycle, unfolded } = yield* findCycles(graph, reach.count);
  new OutputBudget(data.inputBytes).spendOnItems(unfolded);
  if (!isOnCycle.includes(1)) return NO_SHARING;
  const paths = new Map<number, string>();
  return {
    ...NO_SHARING,
    homeAt: (holder, position, child) => reach.homeAt(holder, position, child),
    referenceTo({ id }, home) {
      const own = home === NO_HOME && id !== NO_ID ? reach.homeOf(id) : NO_HOME;
      if (own === NO_HOME || !isOnCycle[own]) return undefined;
      const { steps, start } = reach.pathOf(own, { isStart: (at) => paths.has(at) });
      const path = (paths.get(start) ?? rootPath) + steps;
      if (paths.size === REMEMBERED_PATHS) paths.clear();
      paths.set(own, path);
      return path;
    },
  };
}

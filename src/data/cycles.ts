import { IntColumn } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';

/**
 * A directed graph in compressed sparse row form: the edges of node n are `targets` from `firsts[n]` up to
 * `firsts[n + 1]`. Every node can be reached from node 0.
 */
export class Graph {
  readonly firsts = new IntColumn();
  readonly targets = new IntColumn();

  /** Edges must be added in ascending order of `from`. */
  link(from: number, to: number): void {
    this.startNodesUpTo(from);
    this.targets.push(to);
  }

  startNodesUpTo(node: number): void {
    while (this.firsts.length <= node) this.firsts.push(this.targets.length);
  }
}

export interface Cycles {
  /** By node. */
  isOnCycle: Uint8Array;
  /**
   * How many nodes there would be if each shared node were repeated wherever it is used. One on a cycle is not
   * repeated. It lets an export refuse output that would be exponential.
   */
  unfolded: number;
}

/** The visit number of a node whose component is complete. It is so high that it lowers no low-link. */
const DONE = 2 ** 31 - 1;

/** Tarjan's algorithm for strongly connected components, on explicit stacks. */
export function* findCycles(graph: Graph, nodes: number): Task<Cycles> {
  const { firsts, targets } = graph;
  graph.startNodesUpTo(nodes);
  /** From 1 in the order of the search; 0 for a node that it has not reached. */
  const visitNumbers = new Int32Array(nodes);
  const lowLinks = new Int32Array(nodes);
  const nextEdge = new Int32Array(nodes);
  const isOnCycle = new Uint8Array(nodes);
  const unfoldedSizes = new Float64Array(nodes);
  /** The stack of the depth-first search. */
  const path = new Int32Array(nodes);
  let depth = -1;
  /** The stack of nodes whose component is not complete yet. */
  const open = new Int32Array(nodes);
  let openCount = 0;
  let entered = 0;
  let unfolded = 0;

  function enter(node: number): void {
    entered++;
    visitNumbers[node] = entered;
    lowLinks[node] = entered;
    nextEdge[node] = firsts.get(node);
    depth++;
    path[depth] = node;
    open[openCount++] = node;
  }

  function closeComponent(root: number): void {
    const end = openCount;
    let start = end - 1;
    while (open[start] !== root) start--;
    openCount = start;
    if (end - start > 1) {
      for (let i = start; i < end; i++) isOnCycle[open[i]] = 1;
    }
    for (let i = start; i < end; i++) {
      const node = open[i];
      visitNumbers[node] = DONE;
      unfoldedSizes[node] = 1;
      for (let edge = firsts.get(node); edge < firsts.get(node + 1); edge++) {
        const target = targets.get(edge);
        unfoldedSizes[node] += isOnCycle[target] ? 1 : unfoldedSizes[target];
      }
      // The root and each node on a cycle are written once, and are references elsewhere.
      if (isOnCycle[node] || node === 0) unfolded += unfoldedSizes[node];
    }
  }

  enter(0);
  for (let steps = 0; depth >= 0; steps++) {
    const node = path[depth];
    if (nextEdge[node] < firsts.get(node + 1)) {
      const target = targets.get(nextEdge[node]++);
      if (target === node) isOnCycle[node] = 1;
      if (visitNumbers[target] === 0) enter(target);
      else lowLinks[node] = Math.min(lowLinks[node], visitNumbers[target]);
    } else {
      depth--;
      if (depth >= 0) lowLinks[path[depth]] = Math.min(lowLinks[path[depth]], lowLinks[node]);
      if (lowLinks[node] === visitNumbers[node]) closeComponent(node);
    }
    if (isPause(steps)) yield progress('Looking for cycles', entered, nodes);
  }
  return { isOnCycle, unfolded };
}

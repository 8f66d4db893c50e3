import { IntColumn } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';

/** The edges of node n are `targets` from `firsts[n]` up to `firsts[n + 1]`. Node 0 reaches all. */
export class Graph {
  readonly firsts = new IntColumn();
  readonly targets = new IntColumn();

  /** In the order of `from`. */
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
  /** The nodes in a tree that repeats every shared node, those on a cycle aside. */
  unfolded: number;
}

const DONE = 2 ** 31 - 1;

/** Tarjan's strongly connected components, on explicit stacks. */
export function* findCycles(graph: Graph, nodes: number): Task<Cycles> {
  const { firsts, targets } = graph;
  graph.startNodesUpTo(nodes);
  const [numbers, lowest, nextEdge, path, open] = Array.from({ length: 5 }, () => new Int32Array(nodes));
  const isOnCycle = new Uint8Array(nodes);
  const sizes = new Float64Array(nodes);
  let [depth, opened, entered, unfolded] = [-1, 0, 0, 0];

  function enter(node: number): void {
    numbers[node] = lowest[node] = ++entered;
    nextEdge[node] = firsts.get(node);
    path[++depth] = open[opened++] = node;
  }

  function closeComponent(head: number): void {
    const end = opened;
    while (open[--opened] !== head);
    for (let i = opened; end - opened > 1 && i < end; i++) isOnCycle[open[i]] = 1;
    for (let i = opened; i < end; i++) {
      const node = open[i];
      numbers[node] = DONE;
      sizes[node] = 1;
      for (let edge = firsts.get(node); edge < firsts.get(node + 1); edge++)
        sizes[node] += isOnCycle[targets.get(edge)] ? 1 : sizes[targets.get(edge)];
      if (isOnCycle[node] || node === 0) unfolded += sizes[node];
    }
  }

  enter(0);
  for (let steps = 0; depth >= 0; steps++) {
    const node = path[depth];
    if (nextEdge[node] < firsts.get(node + 1)) {
      const target = targets.get(nextEdge[node]++);
      if (target === node) isOnCycle[node] = 1;
      if (numbers[target] === 0) enter(target);
      else lowest[node] = Math.min(lowest[node], numbers[target]);
    } else {
      if (--depth >= 0) lowest[path[depth]] = Math.min(lowest[path[depth]], lowest[node]);
      if (lowest[node] === numbers[node]) closeComponent(node);
    }
    if (isPause(steps)) yield progress('Looking for cycles', entered, nodes);
  }
  return { isOnCycle, unfolded };
}

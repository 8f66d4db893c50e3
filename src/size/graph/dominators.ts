import { IntColumn } from '../../bytes/columns';
import { isPause, progress, type Task } from '../../bytes/task';
import type { Edges } from './edges';

const LABEL = 'Finding what retains what';

/** Both are by depth-first number, in which the virtual root is 0. */
export interface Dominators {
  /** The node with each number. */
  order: Int32Array;
  /** The number of its dominator. */
  dominator: Int32Array;
}

/**
 * For each node that `isSearched`, the nearest node that every path to it passes through, by the SEMI-NCA algorithm.
 * A virtual root, after the last node, leads to `roots` and then to whatever they do not reach.
 */
export function* dominators(edges: Edges, roots: IntColumn, isSearched: Uint8Array): Task<Dominators> {
  const search = new DepthFirstSearch(edges, isSearched);
  const { order, parent, numbers, nextEdge, firstOtherEdge } = search;
  for (let i = 0; i < roots.length; i++) yield* search.from(roots.get(i));
  for (let node = isSearched.indexOf(1); node >= 0; node = isSearched.indexOf(1, node + 1))
    if (numbers[node] === 0) yield* search.from(node);
  // Each step works in arrays that the last is done with: at a hundred million nodes each new one counts.
  if (search.otherEdges.length > 0) {
    const semi = yield* semidominators(search, nextEdge, numbers);
    yield* climbToCommonAncestors(parent, semi, firstOtherEdge.fill(0), nextEdge.fill(0));
  }
  return { order, dominator: parent };
}

/** From here on, nodes go by their depth-first numbers. */
class DepthFirstSearch {
  readonly numbers: Int32Array;
  readonly order: Int32Array;
  readonly parent: Int32Array;
  /** Edges outside the search tree, as a linked list of sources for each target: source, then next + 1. */
  readonly otherEdges = new IntColumn();
  readonly firstOtherEdge: Int32Array;
  readonly nextEdge: Int32Array;
  private visited = 0;
  private steps = 0;

  constructor(
    private readonly edges: Edges,
    private readonly isSearched: Uint8Array,
  ) {
    let size = 1;
    for (let node = 0; node < isSearched.length; node++) size += isSearched[node];
    this.numbers = new Int32Array(edges.records + 1);
    [this.order, this.parent, this.firstOtherEdge, this.nextEdge] = [0, 1, 2, 3].map(() => new Int32Array(size));
    this.order[0] = edges.records;
  }

  *from(root: number): Task<void> {
    const { numbers, order, parent, nextEdge, otherEdges, firstOtherEdge, isSearched } = this;
    const { first, targets } = this.edges;
    // A later search starts at unreachable nodes, whose edges must not take anything from a reachable holder.
    const earliest = this.visited + 1;
    for (let current = this.visit(root, 0); current > 0;) {
      if (nextEdge[current] === first[order[current] + 1]) {
        current = parent[current];
        continue;
      }
      if (isPause(this.steps++)) yield progress(LABEL, this.visited, 3 * order.length);
      const target = targets.get(nextEdge[current]++);
      if (!isSearched[target]) continue;
      const known = numbers[target];
      if (known === 0) current = this.visit(target, current);
      else if (known >= earliest) {
        otherEdges.push(current);
        otherEdges.push(firstOtherEdge[known]);
        firstOtherEdge[known] = otherEdges.length - 1;
      }
    }
  }

  private visit(node: number, from: number): number {
    const number = (this.numbers[node] = ++this.visited);
    this.order[number] = node;
    this.parent[number] = from;
    this.nextEdge[number] = this.edges.first[node];
    return number;
  }
}

/** `least` is the least semidominator on the path from a node up to its `ancestor`. */
function* semidominators(
  { parent, otherEdges, firstOtherEdge }: DepthFirstSearch,
  ancestor: Int32Array,
  least: Int32Array,
): Task<Int32Array> {
  const semi = parent.slice();
  ancestor.set(parent);
  const path: number[] = [];
  for (let node = parent.length - 1; node > 0; node--) {
    for (let edge = firstOtherEdge[node]; edge > 0; edge = otherEdges.get(edge)) {
      const source = otherEdges.get(edge - 1);
      for (let at = source; at > node && ancestor[at] > node; at = ancestor[at]) path.push(at);
      for (let at; (at = path.pop()) !== undefined; ancestor[at] = ancestor[ancestor[at]]) {
        least[at] = Math.min(least[at], least[ancestor[at]]);
      }
      semi[node] = Math.min(semi[node], source > node ? least[source] : source);
    }
    least[node] = semi[node];
    if (isPause(node)) yield progress(LABEL, 2 * parent.length - node, 3 * parent.length);
  }
  return semi;
}

/** Turns `parent` into the dominators. Skip links keep each climb logarithmic, even under a very long chain. */
function* climbToCommonAncestors(
  parent: Int32Array,
  semi: Int32Array,
  depth: Int32Array,
  skip: Int32Array,
): Task<void> {
  for (let node = 1; node < parent.length; node++) {
    if (isPause(node)) yield progress(LABEL, 2 * parent.length + node, 3 * parent.length);
    let above = parent[node];
    while (above > semi[node]) above = skip[above] > semi[node] ? skip[above] : parent[above];
    parent[node] = above;
    depth[node] = depth[above] + 1;
    const far = skip[above];
    skip[node] = depth[above] - depth[far] === depth[far] - depth[skip[far]] ? skip[far] : above;
  }
}

import { IntColumn } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';
import type { Edges } from './census';

const LABEL = 'Finding what retains what';

export interface Dominators {
  dominator: Int32Array;
  order: Int32Array;
  spare: Int32Array[];
}

/**
 * For each node, the nearest node that every path to it passes through, by the SEMI-NCA algorithm.
 * A virtual root, numbered after the last node, leads to `roots` and then to whatever they do not reach.
 * `order` lists the nodes so that each comes after its dominator. `spare` holds three used arrays of the same length,
 * since at a hundred million nodes each new one counts.
 */
export function* dominators(edges: Edges, roots: Iterable<number>): Task<Dominators> {
  const search = new DepthFirstSearch(edges);
  const count = edges.first.length - 1;
  const { order, parent, numbers } = search;
  for (const root of roots) yield* search.from(root);
  for (let node = numbers.indexOf(0); node < count; node = numbers.indexOf(0, node)) yield* search.from(node);
  if (search.otherEdges.length > 0) yield* climbToCommonAncestors(parent, yield* semidominators(search));
  const dominator = numbers;
  for (let number = 1; number <= count; number++) dominator[order[number]] = order[parent[number]];
  return { dominator, order, spare: [parent, search.firstOtherEdge, search.nextEdge] };
}

/** From here on, nodes go by their depth-first numbers; the virtual root is 0. */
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

  constructor(private readonly edges: Edges) {
    const size = edges.first.length;
    [this.numbers, this.order, this.parent, this.firstOtherEdge, this.nextEdge] = Array.from(
      { length: 5 },
      () => new Int32Array(size),
    );
    this.order[0] = size - 1;
  }

  *from(root: number): Task<void> {
    const { numbers, order, parent, nextEdge, otherEdges, firstOtherEdge } = this;
    const { first, targets } = this.edges;
    if (numbers[root] > 0) return;
    // A later search starts at unreachable nodes, whose edges must not take anything from a reachable holder.
    const earliest = this.visited + 1;
    for (let current = this.visit(root, 0); current > 0;) {
      if (nextEdge[current] === first[order[current] + 1]) {
        current = parent[current];
        continue;
      }
      if (isPause(this.steps++)) yield progress(LABEL, this.visited, 3 * order.length);
      const target = targets.get(nextEdge[current]++);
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

function* semidominators({ parent, otherEdges, firstOtherEdge }: DepthFirstSearch): Task<Int32Array> {
  const semi = parent.slice();
  const ancestor = parent.slice();
  /** The least semidominator on the path from a node up to its `ancestor`. */
  const least = new Int32Array(parent.length);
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
function* climbToCommonAncestors(parent: Int32Array, semi: Int32Array): Task<void> {
  const depth = new Int32Array(parent.length);
  const skip = new Int32Array(parent.length);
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

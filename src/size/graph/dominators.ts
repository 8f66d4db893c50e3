// Immediate dominators by the SEMI-NCA algorithm, a simpler relative of Lengauer-Tarjan. It has three steps:
// 1. A depth-first search numbers the nodes.
// 2. Each node's semidominator is found, in falling order of the numbers, with path compression.
// 3. Its dominator is the nearest common ancestor (NCA) of its parent and its semidominator in the tree built so far.
import { IntColumn } from '../../bytes/columns';
import { isPause, progress, type Task } from '../../bytes/task';
import type { Edges } from './edges';

const LABEL = 'Finding what retains what';
/** Each of the algorithm's steps fills an equal part of the progress bar. */
const STEP_COUNT = 3;

/** Both are by depth-first number, in which the virtual root is 0. */
export interface Dominators {
  /** The node with each number. */
  order: Int32Array;
  /** The number of its dominator. */
  dominator: Int32Array;
}

/**
 * For each node that `isSearched`, the nearest node that every path to it passes through.
 * A virtual root, after the last node, leads to `roots` and then to whatever they do not reach.
 */
export function* dominators(edges: Edges, roots: IntColumn, isSearched: Uint8Array): Task<Dominators> {
  const search = new DepthFirstSearch(edges, isSearched);
  const { order, parent, numbers, nextEdge, firstOtherEdge } = search;
  for (let i = 0; i < roots.length; i++) yield* search.from(roots.get(i));
  for (let node = isSearched.indexOf(1); node >= 0; node = isSearched.indexOf(1, node + 1))
    if (numbers[node] === 0) yield* search.from(node);
  // Each step reuses arrays that the step before is done with, since at a hundred million nodes a new one takes 400 MB.
  // Without edges outside the search tree, each node's parent is its dominator already.
  if (search.otherEdges.length > 0) {
    const semi = yield* semidominators(search, nextEdge, numbers);
    yield* climbToCommonAncestors(parent, semi, firstOtherEdge.fill(0), nextEdge.fill(0));
  }
  return { order, dominator: parent };
}

/** Numbers the nodes in preorder. `numbers` is indexed by node, and the other arrays by those numbers. */
class DepthFirstSearch {
  readonly numbers: Int32Array;
  readonly order: Int32Array;
  readonly parent: Int32Array;
  /**
   * The edges outside the search tree, as a linked list for each target. An entry is two numbers: the source, and the
   * link to the next entry. A link is the position of an entry's second number, or 0 at the end of the list.
   */
  readonly otherEdges = new IntColumn();
  readonly firstOtherEdge: Int32Array;
  /** The edge that the search follows next from each node. With `parent`, it takes the place of a stack. */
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
    this.order = new Int32Array(size);
    this.parent = new Int32Array(size);
    this.firstOtherEdge = new Int32Array(size);
    this.nextEdge = new Int32Array(size);
    this.order[0] = edges.records;
  }

  *from(root: number): Task<void> {
    const { numbers, order, parent, nextEdge, otherEdges, firstOtherEdge, isSearched } = this;
    const { first, targets } = this.edges;
    // A later search starts at unreachable nodes. Its edges into earlier searches are left out, so that they do not
    // change the dominator of a reachable node.
    const firstNumber = this.visited + 1;
    let current = this.visit(root, 0);
    while (current > 0) {
      if (nextEdge[current] === first[order[current] + 1]) {
        current = parent[current];
        continue;
      }
      if (isPause(this.steps++)) yield progress(LABEL, this.visited, STEP_COUNT * order.length);
      const target = targets.get(nextEdge[current]++);
      if (!isSearched[target]) continue;
      const targetNumber = numbers[target];
      if (targetNumber === 0) current = this.visit(target, current);
      else if (targetNumber >= firstNumber) {
        otherEdges.push(current);
        otherEdges.push(firstOtherEdge[targetNumber]);
        firstOtherEdge[targetNumber] = otherEdges.length - 1;
      }
    }
  }

  private visit(node: number, from: number): number {
    this.visited++;
    const number = this.visited;
    this.numbers[node] = number;
    this.order[number] = node;
    this.parent[number] = from;
    this.nextEdge[number] = this.edges.first[node];
    return number;
  }
}

/** `ancestor` and `minSemi` are scratch space. The latter holds the lowest semidominator up to a node's ancestor. */
function* semidominators(
  { parent, otherEdges, firstOtherEdge }: DepthFirstSearch,
  ancestor: Int32Array,
  minSemi: Int32Array,
): Task<Int32Array> {
  const semi = parent.slice();
  ancestor.set(parent);
  const path: number[] = [];
  for (let node = parent.length - 1; node > 0; node--) {
    for (let edge = firstOtherEdge[node]; edge > 0; edge = otherEdges.get(edge)) {
      const source = otherEdges.get(edge - 1);
      for (let at = source; at > node && ancestor[at] > node; at = ancestor[at]) path.push(at);
      // Path compression, from the top of the path down.
      while (path.length > 0) {
        const at = path[path.length - 1];
        path.pop();
        minSemi[at] = Math.min(minSemi[at], minSemi[ancestor[at]]);
        ancestor[at] = ancestor[ancestor[at]];
      }
      semi[node] = Math.min(semi[node], source > node ? minSemi[source] : source);
    }
    minSemi[node] = semi[node];
    if (isPause(node)) yield progress(LABEL, 2 * parent.length - node, STEP_COUNT * parent.length);
  }
  return semi;
}

/**
 * Turns `parent` into the dominators. `skip` holds skew-binary jump pointers, which keep each climb logarithmic, even
 * under a very long chain.
 */
function* climbToCommonAncestors(
  parent: Int32Array,
  semi: Int32Array,
  depth: Int32Array,
  skip: Int32Array,
): Task<void> {
  for (let node = 1; node < parent.length; node++) {
    if (isPause(node)) yield progress(LABEL, 2 * parent.length + node, STEP_COUNT * parent.length);
    let above = parent[node];
    while (above > semi[node]) above = skip[above] > semi[node] ? skip[above] : parent[above];
    parent[node] = above;
    depth[node] = depth[above] + 1;
    // Two jumps of equal length merge into one. Otherwise the node starts a new jump of one step.
    const far = skip[above];
    const areJumpsEqual = depth[above] - depth[far] === depth[far] - depth[skip[far]];
    skip[node] = areJumpsEqual ? skip[far] : above;
  }
}

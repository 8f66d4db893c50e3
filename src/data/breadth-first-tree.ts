import { IntColumn, lastAtMost } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';
import { childAt, countOf, isContainer, runLengthAt } from './children';
import { stepTo } from './steps';
import { type Container, type Data, NO_ID, type Value } from './value';

/** Stands for no node, such as the parent of the root. */
export const NO_NODE = -1;

/** Deeper than this, opening every level on the way would help nobody. */
export const MAX_OPENED_DEPTH = 100;

const MAX_CACHED_CONTAINERS = 1024;

export interface TreeOptions {
  /** Gives a container the order in which its children are taken and numbered. */
  arrange?(container: Container): Container;
  /** Sees each container once, when it gets its node, and before it is arranged. */
  found?(container: Container, node: number): void;
  /** Whether to visit a container's children. By default, those of every container that is not flat are visited. */
  enters?(container: Container): boolean;
  /** Sees each child of each container, after the child has got its node. Of a run of nulls it sees only the first. */
  visit?(child: Value, parent: number, position: number, container: Container): void;
  /**
   * Whether a shared container should wait for another parent. If no other takes it, it goes to the first that deferred
   * it.
   */
  defers?(child: Container, parent: Container): boolean;
  /** Gives a node to every value that is written apart from its parent, and not only to containers. */
  includesLeaves?: boolean;
  /** Each child of the root is a document, with paths of its own. */
  hasDocuments?: boolean;
}

/**
 * The spanning tree that a breadth-first search from one value makes. Each container gets one node, which records the
 * parent and the position through which it was first reached: a shortest path. Nodes are numbered from 0 in that order.
 */
export class BreadthFirstTree {
  private readonly parents = new IntColumn();
  private readonly positions = new IntColumn();
  private readonly ids = new IntColumn();
  /**
   * By id: its node plus one, or 0 until it is reached. A backing object has the negated entry of the value that it
   * backs.
   */
  private readonly nodesById: Int32Array;
  private readonly shared: Uint8Array;
  /** Making a container from its node is slow, and neighbouring nodes ask for the same parents. */
  private readonly cachedContainers = new Map<number, Container>();
  /** The nodes whose children are to be visited, in that order. */
  private readonly queue = new IntColumn();
  /** The nodes of values with no id. They are sorted by parent and then by position, which allows a binary search. */
  private readonly nodesWithoutId = new IntColumn();
  /** Three numbers for each container that was deferred: its id, the parent and the position. */
  private readonly deferred = new IntColumn();
  private nextDeferred = 0;
  private steps = 0;

  constructor(
    private readonly data: Data,
    readonly root: Value,
    private readonly options: TreeOptions = {},
  ) {
    this.nodesById = new Int32Array(data.idCount);
    this.shared = new Uint8Array(data.idCount);
    this.addNode(root, NO_NODE, 0);
  }

  get count(): number {
    return this.ids.length;
  }

  parentOf(node: number): number {
    return this.parents.get(node);
  }

  positionOf(node: number): number {
    return this.positions.get(node);
  }

  isShared(id: number): boolean {
    return id !== NO_ID && this.shared[id] > 0;
  }

  isSharedAt(node: number): boolean {
    return this.isShared(this.ids.get(node));
  }

  /** The node of the value with this id, or for a backing object that of the value that it backs; else NO_NODE. */
  nodeOf(id: number): number {
    return Math.abs(this.nodesById[id]) - 1;
  }

  /** The node of a container that is found at this position, if the tree has it there; else NO_NODE. */
  nodeAt(parent: number, position: number, child: Container): number {
    if (parent === NO_NODE) return NO_NODE;
    const node = child.id === NO_ID ? this.lastNodeWithoutIdUpTo(parent, position) : this.nodeOf(child.id);
    return node >= 0 && this.parentOf(node) === parent && this.positionOf(node) === position ? node : NO_NODE;
  }

  private lastNodeWithoutIdUpTo(parent: number, position: number): number {
    const { nodesWithoutId } = this;
    const order = (node: number): number => this.parentOf(node) - parent || this.positionOf(node) - position;
    const last = lastAtMost(nodesWithoutId.length, (i) => order(nodesWithoutId.get(i)), 0);
    return last < 0 ? NO_NODE : nodesWithoutId.get(last);
  }

  valueAt(node: number): Value {
    const id = this.ids.get(node);
    if (node === 0) return this.arranged(this.root);
    if (id !== NO_ID) return this.arranged(this.data.byId(id));
    return this.arranged(childAt(this.containerAt(this.parentOf(node)), this.positionOf(node)));
  }

  /** For a node that has children. */
  containerAt(node: number): Container {
    const known = this.cachedContainers.get(node);
    if (known) return known;
    // A value with no id is made from its parent. Caching the ancestors from the top down avoids a deep recursion.
    const ancestors: number[] = [];
    let current = node;
    while (current > 0 && this.ids.get(current) === NO_ID) {
      current = this.parentOf(current);
      if (this.cachedContainers.has(current)) break;
      ancestors.push(current);
    }
    for (const ancestor of ancestors.reverse()) this.cacheContainer(ancestor);
    return this.cacheContainer(node);
  }

  private cacheContainer(node: number): Container {
    const value = this.valueAt(node);
    if (!isContainer(value)) throw new Error('The file has changed since it was indexed.');
    if (this.cachedContainers.size === MAX_CACHED_CONTAINERS) this.cachedContainers.clear();
    this.cachedContainers.set(node, value);
    return value;
  }

  /**
   * The path to `node` from `start`: the root, the nearest ancestor for which `isStart` holds, or the one `maxSteps`
   * up.
   */
  pathOf(
    node: number,
    { maxSteps = Infinity, isStart }: { maxSteps?: number; isStart?(node: number): boolean } = {},
  ): { steps: string; start: number } {
    let steps = '';
    let start = node;
    for (let taken = 0; taken < maxSteps; taken++) {
      if (this.isTop(start) || isStart?.(start)) break;
      const parent = this.parentOf(start);
      steps = stepTo(this.containerAt(parent), this.positionOf(start)) + steps;
      start = parent;
    }
    return { steps, start };
  }

  /** The positions from the root down to `node`. Absent for NO_NODE, and for a node too deep to be opened. */
  positionsOf(node: number): number[] | undefined {
    const positions: number[] = [];
    let current = node;
    while (current > 0 && positions.length < MAX_OPENED_DEPTH) {
      positions.push(this.positionOf(current));
      current = this.parentOf(current);
    }
    return current === 0 ? positions.reverse() : undefined;
  }

  /** Whether paths start here. */
  isTop(node: number): boolean {
    return node === 0 || (this.options.hasDocuments === true && this.parentOf(node) === 0);
  }

  *walk(): Task<void> {
    const { queue } = this;
    for (let next = 0; ; next++) {
      if (next === queue.length) this.addDeferred();
      if (next === queue.length) return;
      const node = queue.get(next);
      const value = this.valueAt(node);
      if (!isContainer(value)) continue;
      const total = countOf(value);
      let visited = this.visitChildren(node, value, 0, total);
      while (visited < total) {
        yield progress('Following references', visited, total);
        visited = this.visitChildren(node, value, visited, total);
      }
      if (isPause(next)) yield progress('Following references', next, queue.length);
    }
  }

  /** Gives nodes to deferred containers that no other parent has taken, until one of them adds to the queue. */
  private addDeferred(): void {
    const { deferred, queue } = this;
    const queued = queue.length;
    while (queue.length === queued && this.nextDeferred < deferred.length) {
      const id = deferred.get(this.nextDeferred);
      const parent = deferred.get(this.nextDeferred + 1);
      const position = deferred.get(this.nextDeferred + 2);
      this.nextDeferred += 3;
      if (!this.hasOwnNode(id)) this.addNode(this.data.byId(id), parent, position);
    }
  }

  /** Visits children until a pause is due. Returns the index of the next one, or `total` when all are visited. */
  private visitChildren(node: number, container: Container, from: number, total: number): number {
    let i = from;
    while (i < total) {
      if (container.kind === 'map') {
        const { key, value } = container.at(i);
        this.visitChild(key, node, 2 * i, container);
        this.visitChild(value, node, 2 * i + 1, container);
        i++;
      } else {
        const child = container.at(i);
        this.visitChild(child, node, i, container);
        i += runLengthAt(container, i, child);
      }
      if (isPause(this.steps++)) return i;
    }
    return total;
  }

  private visitChild(child: Value, parent: number, position: number, container: Container): void {
    if (this.hasOwnNode(child.id)) {
      this.shared[child.id] = 1;
    } else if (isContainer(child) && this.options.defers?.(child, container)) {
      this.shared[child.id] = 1;
      this.deferred.push(child.id);
      this.deferred.push(parent);
      this.deferred.push(position);
    } else if (this.needsNode(child, parent)) {
      this.addNode(child, parent, position);
    }
    this.options.visit?.(child, parent, position, container);
  }

  private hasOwnNode(id: number): boolean {
    return id !== NO_ID && this.nodesById[id] > 0;
  }

  private needsNode(child: Value, parent: number): boolean {
    if (isContainer(child)) return true;
    if (!this.options.includesLeaves) return false;
    return child.reference !== undefined || child.backingIds !== undefined || parent === 0;
  }

  private addNode(value: Value, parent: number, position: number): void {
    const { id, backingIds } = value;
    const { options, count: node } = this;
    this.parents.push(parent);
    this.positions.push(position);
    this.ids.push(id);
    if (id === NO_ID) this.nodesWithoutId.push(node);
    else this.nodesById[id] = node + 1;
    if (backingIds) {
      for (const backingId of backingIds) this.nodesById[backingId] ||= -(node + 1);
    }
    if (!isContainer(value)) return;
    options.found?.(value, node);
    if (options.enters?.(value) ?? !value.isFlat) this.queue.push(node);
  }

  private arranged(value: Value): Value {
    return this.options.arrange && isContainer(value) ? this.options.arrange(value) : value;
  }
}

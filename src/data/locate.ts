import type { Task } from '../bytes/task';
import { BreadthFirstTree, MAX_OPENED_DEPTH, NO_NODE } from './breadth-first-tree';
import { childAt, containerIn, isContainer, positionAt } from './children';
import { type Data, NO_ID } from './value';

/** Finds the value that a byte belongs to. It walks the data only as far as each question needs. */
export class Locator {
  private tree?: BreadthFirstTree;
  private walking?: Task<void>;

  constructor(private readonly data: Data) {}

  /** The positions that lead from the root to that value, where there is one. */
  *positionsTo(layer: number, offset: number): Task<number[] | undefined> {
    const owner = this.data.ownerAt(layer, offset);
    const positions = owner === NO_ID ? [] : yield* this.positionsOfId(owner);
    if (!positions) return undefined;
    let value = this.data.root;
    for (const position of positions) {
      if (isContainer(value)) value = childAt(value, position);
    }
    while (positions.length <= MAX_OPENED_DEPTH) {
      const container = containerIn(value);
      const position = container ? positionAt(container, offset) : -1;
      if (!container || position < 0) break;
      value = childAt(container, position);
      if (value.layer !== layer || (owner === NO_ID && value.id !== NO_ID)) break;
      positions.push(position);
      // The byte is part of a reference. The children of what that refers to are written elsewhere.
      if (value.reference) break;
    }
    const isFound = owner !== NO_ID || positions.length > 0;
    return isFound && positions.length <= MAX_OPENED_DEPTH ? positions : undefined;
  }

  private *positionsOfId(id: number): Task<number[] | undefined> {
    this.tree ??= new BreadthFirstTree(this.data, this.data.root, { includesLeaves: true });
    const { tree } = this;
    this.walking ??= tree.walk();
    while (tree.nodeOf(id) === NO_NODE) {
      const step = this.walking.next();
      if (step.done) break;
      yield step.value;
    }
    return tree.positionsOf(tree.nodeOf(id));
  }
}

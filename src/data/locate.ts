import type { Task } from '../bytes/task';
import { BreadthFirstTree, MAX_OPENED_DEPTH, NO_NODE } from './breadth-first-tree';
import { childAt, containerIn, isContainer, positionAt } from './children';
import { type Data, NO_ID } from './value';

/** Finds the value that a byte belongs to. It walks the data only as far as each question needs. */
export class Locator {
  private reach?: BreadthFirstTree;
  private walking?: Task<void>;

  constructor(private readonly data: Data) {}

  /** The positions that lead from the root to that value, where there is one. */
  *positionsTo(layer: number, offset: number): Task<number[] | undefined> {
    const owner = this.data.ownerAt(layer, offset);
    const positions = owner === NO_ID ? [] : yield* this.positionsOfId(owner);
    if (!positions) return undefined;
    let value = positions.reduce((holder, at) => (isContainer(holder) ? childAt(holder, at) : holder), this.data.root);
    // A reference leads to a row, but the bytes of what it refers to are elsewhere.
    for (let isInside = true; isInside && positions.length <= MAX_OPENED_DEPTH;) {
      const container = containerIn(value);
      const position = container ? positionAt(container, offset) : -1;
      if (!container || position < 0) break;
      value = childAt(container, position);
      if (value.layer !== layer || (owner === NO_ID && value.id !== NO_ID)) break;
      positions.push(position);
      isInside = !value.reference;
    }
    const isFound = owner !== NO_ID || positions.length > 0;
    return isFound && positions.length <= MAX_OPENED_DEPTH ? positions : undefined;
  }

  private *positionsOfId(id: number): Task<number[] | undefined> {
    const reach = (this.reach ??= new BreadthFirstTree(this.data, this.data.root, { includesLeaves: true }));
    const walking = (this.walking ??= reach.walk());
    for (let step; reach.nodeOf(id) === NO_NODE && !(step = walking.next()).done;) yield step.value;
    return reach.positionsOf(reach.nodeOf(id));
  }
}

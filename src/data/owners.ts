import { IntColumn } from '../bytes/columns';
import { NO_NODE } from './breadth-first-tree';
import { isContainer } from './children';
import { type Container, NO_ID, type Value } from './value';

/**
 * Picks the collection that owns each shared object: the largest that holds it and holds nothing twice. A list of all
 * members then owns them, and not a field for the active one, a list of the selected ones, or a log that repeats them.
 */
export class Owners {
  /** Whether a walk reached some object before its owner did. */
  isAnyMisplaced = false;
  /** By id: the count of its owner plus one; 1 where it has no owner; 0 until it is reached. */
  private readonly ranks: Int32Array;
  /** By id, the last holder plus one. */
  private readonly lastHolders: Int32Array;
  private readonly items = new IntColumn();
  private holder = NO_NODE;
  private rank = 1;

  constructor(idCount: number) {
    this.ranks = new Int32Array(idCount);
    this.lastHolders = new Int32Array(idCount);
  }

  /** Must see all the children of one holder together. */
  visit(child: Value, holder: number, container: Container): void {
    if (child.id === NO_ID || !isContainer(child)) return;
    if (holder !== this.holder) {
      this.finishHolder();
      this.holder = holder;
      this.rank = rankOf(container);
    }
    if (this.lastHolders[child.id] === holder + 1) this.rank = 1;
    this.lastHolders[child.id] = holder + 1;
    this.items.push(child.id);
  }

  finishHolder(): void {
    const { ranks, items, rank } = this;
    while (items.length > 0) {
      const id = items.pop();
      if (rank <= ranks[id]) continue;
      this.isAnyMisplaced ||= ranks[id] > 0;
      ranks[id] = rank;
    }
  }

  isOwnedElsewhere({ id }: Container, holder: Container): boolean {
    return id !== NO_ID && this.ranks[id] > 1 && this.ranks[id] !== rankOf(holder);
  }
}

function rankOf(holder: Container): number {
  return holder.kind === 'object' ? 1 : holder.count + 1;
}

import { IntColumn } from '../bytes/columns';
import { NO_NODE } from './breadth-first-tree';
import { isContainer } from './children';
import { type Container, NO_ID, type Value } from './value';

/** The rank of a parent that cannot own anything: an object, or a collection that holds something twice. */
const NOT_AN_OWNER = 1;

/**
 * Picks the collection that owns each shared object: the largest that holds it and holds nothing twice. A list of all
 * members then owns them, and not a field for the active one, a list of the selected ones, or a log that repeats them.
 */
export class Owners {
  /** Whether a walk reached some object before its owner did. */
  isAnyMisplaced = false;
  /** By id: the highest rank among its parents, or 0 until it is reached. */
  private readonly ranks: Int32Array;
  /** By id: the last parent in which it was seen, plus one. */
  private readonly lastParents: Int32Array;
  /** The children of the current parent. Its rank is settled only once all of them have been seen. */
  private readonly childIds = new IntColumn();
  private parent = NO_NODE;
  private rank = NOT_AN_OWNER;

  constructor(idCount: number) {
    this.ranks = new Int32Array(idCount);
    this.lastParents = new Int32Array(idCount);
  }

  /** All the children of one parent must be visited one after another. */
  visit(child: Value, parent: number, container: Container): void {
    if (child.id === NO_ID || !isContainer(child)) return;
    if (parent !== this.parent) {
      this.finishParent();
      this.parent = parent;
      this.rank = rankOf(container);
    }
    const isRepeated = this.lastParents[child.id] === parent + 1;
    if (isRepeated) this.rank = NOT_AN_OWNER;
    this.lastParents[child.id] = parent + 1;
    this.childIds.push(child.id);
  }

  finishParent(): void {
    const { ranks, childIds, rank } = this;
    while (childIds.length > 0) {
      const id = childIds.pop();
      if (rank <= ranks[id]) continue;
      this.isAnyMisplaced ||= ranks[id] > 0;
      ranks[id] = rank;
    }
  }

  isOwnedElsewhere({ id }: Container, parent: Container): boolean {
    return id !== NO_ID && this.ranks[id] > NOT_AN_OWNER && this.ranks[id] !== rankOf(parent);
  }
}

function rankOf(parent: Container): number {
  return parent.kind === 'object' ? NOT_AN_OWNER : NOT_AN_OWNER + parent.count;
}

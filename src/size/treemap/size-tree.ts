import type { Place } from '../../bytes/span';
import type { Task } from '../../bytes/task';
import type { OnHit } from '../../data/hit';
import type { DataType } from '../../data/value';

export type TypeLabel = Pick<DataType, 'name' | 'shortName'>;

export interface MemberLabel {
  name: string;
  /** The short name of its declared type. */
  type: string;
}

/** What the treemap needs of a file: a tree in which each node's bytes include those of its children. */
export interface SizeTree<Node> {
  root(): Node;
  /** The node that a `Zoom`'s path leads to, if the file still has it. */
  find(path: string[]): Task<Node | undefined>;
  describe(node: Node): { label: string; path: string; steps: string[]; place?: Place };
  bytesOf(node: Node): number;
  typeOf(node: Node): TypeLabel;
  hasChildren(node: Node): boolean;
  /** For a loop that may pause. `eachChild` gives the same, faster. */
  children(node: Node): Iterable<Node>;
  eachChild(node: Node, visit: (child: Node) => void): void;
  /** Absent for a child that is an item, or that its parent retains by way of others. */
  memberOf(parent: Node, child: Node): MemberLabel | undefined;
  /** The bytes that members take in the node itself, where they are no children of it. */
  eachInlineMember?(node: Node, visit: (member: MemberLabel, bytes: number) => void): void;
  /** Whether it is too simple to be divided among a group's tiles. */
  isAtomic?(node: Node): boolean;
  listNode(node: Node, onHit: OnHit): void;
  listMember(node: Node, member: string, onHit: OnHit): void;
}

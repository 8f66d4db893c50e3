import { IntColumn } from '../bytes/columns';
import { count } from '../bytes/format';
import type { Task } from '../bytes/task';
import { BreadthFirstTree, type TreeOptions } from './breadth-first-tree';
import { OutputBudget } from './budget';
import { childAt, documentsOf, isContainer } from './children';
import { Owners } from './owners';
import { nameByContent } from './shared-names';
import type { StableOrder } from './stable-order';
import { ROOT } from './steps';
import type { Container, Data } from './value';

const MAX_PATH_STEPS = 12;

/** Decides where the text form writes each shared object, and what it calls that object elsewhere. */
export class StableTree {
  readonly tree: BreadthFirstTree;
  /** By node: 1 where the paths of its children contain an index, which an insertion would shift. */
  private readonly hasIndexedPaths = new IntColumn();
  /** By node: a number for its type. */
  private readonly types = new IntColumn();
  private readonly typeNumbers = new Map<string, number>();
  private names = new Map<number, string>();
  private depths?: Int32Array;

  /** An object is written in the collection that owns it, and otherwise nearest the root. */
  static *of(data: Data, order: StableOrder): Task<StableTree> {
    const owners = new Owners(data.idCount);
    let stable = new StableTree(data, order, {
      visit: (child, parent, _, container) => owners.visit(child, parent, container),
    });
    yield* stable.tree.walk();
    owners.finishParent();
    if (owners.isAnyMisplaced) {
      stable = new StableTree(data, order, { defers: (child, parent) => owners.isOwnedElsewhere(child, parent) });
      yield* stable.tree.walk();
    }
    yield* stable.nameShared();
    return stable;
  }

  private constructor(
    data: Data,
    private readonly order: StableOrder,
    { visit, defers }: TreeOptions,
  ) {
    const forecast = new OutputBudget(data.inputBytes).forecast();
    this.tree = new BreadthFirstTree(data, data.root, {
      hasDocuments: documentsOf(data.root) !== undefined,
      arrange: (container) => order.of(container),
      defers,
      visit(child, parent, position, container) {
        forecast.visit(child, parent, position, container);
        visit?.(child, parent, position, container);
      },
      found: (container, node) => {
        forecast.found(container, node);
        this.recordNode(container, node);
      },
    });
  }

  /** What a reference to the object says: its name by content where it has one, and otherwise its path. */
  nameOf(node: number): string {
    const name = this.names.get(node);
    if (name !== undefined) return name;
    const { steps, start } = this.tree.pathOf(node, { maxSteps: MAX_PATH_STEPS });
    if (this.tree.isTop(start)) return ROOT + steps;
    return `${ROOT}(${count(this.depth(node))} steps)${steps}`;
  }

  private recordNode(container: Container, node: number): void {
    // A path leads to an entry by its number where the key is a container.
    const firstKey = container.kind === 'map' && container.count > 0 ? childAt(this.order.of(container), 0) : undefined;
    const isIndexed = container.kind === 'list' || (firstKey !== undefined && isContainer(firstKey));
    this.hasIndexedPaths.push(isIndexed || this.pathMayShift(node) ? 1 : 0);
    const { shortName } = container.type;
    if (!this.typeNumbers.has(shortName)) this.typeNumbers.set(shortName, this.typeNumbers.size);
    this.types.push(this.typeNumbers.get(shortName) ?? 0);
  }

  private pathMayShift(node: number): boolean {
    return node > 0 && this.hasIndexedPaths.get(this.tree.parentOf(node)) === 1;
  }

  /**
   * A name must tell an object from all others of its type, or a reference that moves to a look-alike would not show.
   */
  private *nameShared(): Task<void> {
    const { tree, types } = this;
    const needsName = (node: number): boolean => tree.isSharedAt(node) && this.pathMayShift(node);
    const namedTypes = new Set<number>();
    for (let node = 0; node < types.length; node++) {
      if (needsName(node)) namedTypes.add(types.get(node));
    }
    const nodesOfNamedTypes: number[] = [];
    for (let node = 0; node < types.length; node++) {
      if (namedTypes.has(types.get(node)) && this.pathMayShift(node)) nodesOfNamedTypes.push(node);
    }
    this.names = yield* nameByContent(tree, nodesOfNamedTypes, needsName);
  }

  private depth(node: number): number {
    const { tree } = this;
    if (!this.depths) {
      this.depths = new Int32Array(tree.count);
      for (let i = 1; i < tree.count; i++) this.depths[i] = this.depths[tree.parentOf(i)] + 1;
    }
    return this.depths[node];
  }
}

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

const PATH_STEPS = 12;

/** Where the text form writes each shared object, and what it calls that object elsewhere. */
export class StableHomes {
  readonly reach: BreadthFirstTree;
  /** By home: whether the path to its children has a position in it, which an insertion would shift. */
  private readonly shifts = new IntColumn();
  /** By home, a number for its type. */
  private readonly types = new IntColumn();
  private readonly typeNumbers = new Map<string, number>();
  private names = new Map<number, string>();
  private depths?: Int32Array;

  /** An object is written in the collection that owns it, and otherwise nearest the root. */
  static *of(data: Data, order: StableOrder): Task<StableHomes> {
    const owners = new Owners(data.idCount);
    let homes = new StableHomes(data, order, {
      visit: (child, holder, _, container) => owners.visit(child, holder, container),
    });
    yield* homes.reach.walk();
    owners.finishHolder();
    if (owners.isAnyMisplaced) {
      homes = new StableHomes(data, order, { passesUp: (child, holder) => owners.isOwnedElsewhere(child, holder) });
      yield* homes.reach.walk();
    }
    yield* homes.nameShared();
    return homes;
  }

  private constructor(
    data: Data,
    private readonly order: StableOrder,
    { visit, passesUp }: TreeOptions,
  ) {
    const forecast = new OutputBudget(data.inputBytes).forecast();
    this.reach = new BreadthFirstTree(data, data.root, {
      hasDocuments: documentsOf(data.root) !== undefined,
      arrange: (container) => order.of(container),
      passesUp,
      visit(child, holder, position, container) {
        forecast.visit(child, holder, position, container);
        visit?.(child, holder, position, container);
      },
      found: (container, home) => {
        forecast.found(container, home);
        this.note(container, home);
      },
    });
  }

  nameOf(home: number): string {
    const name = this.names.get(home);
    if (name !== undefined) return name;
    const { steps, start } = this.reach.pathOf(home, { most: PATH_STEPS });
    return `${ROOT}${this.reach.isTop(start) ? '' : `(${count(this.depth(home))} steps)`}${steps}`;
  }

  private note(container: Container, home: number): void {
    const first = container.kind === 'map' && container.count > 0 ? childAt(this.order.of(container), 0) : undefined;
    const isNumbered = container.kind === 'list' || (first !== undefined && isContainer(first));
    this.shifts.push(isNumbered || this.mayShift(home) ? 1 : 0);
    const { shortName } = container.type;
    if (!this.typeNumbers.has(shortName)) this.typeNumbers.set(shortName, this.typeNumbers.size);
    this.types.push(this.typeNumbers.get(shortName) ?? 0);
  }

  private mayShift(home: number): boolean {
    return home > 0 && this.shifts.get(this.reach.parentOf(home)) === 1;
  }

  /** A name must tell an object from all others of its type, or a reference that moves to a look-alike would not show. */
  private *nameShared(): Task<void> {
    const { reach, types } = this;
    const needsName = (home: number): boolean => reach.isSharedAt(home) && this.mayShift(home);
    const namedTypes = new Set<number>();
    for (let home = 0; home < types.length; home++) if (needsName(home)) namedTypes.add(types.get(home));
    const rivals: number[] = [];
    for (let home = 0; home < types.length; home++)
      if (namedTypes.has(types.get(home)) && this.mayShift(home)) rivals.push(home);
    this.names = yield* nameByContent(reach, rivals, needsName);
  }

  private depth(home: number): number {
    const { reach } = this;
    if (!this.depths) {
      this.depths = new Int32Array(reach.count);
      for (let at = 1; at < reach.count; at++) this.depths[at] = this.depths[reach.parentOf(at)] + 1;
    }
    return this.depths[home];
  }
}

import { countOf, isContainer, isNull } from '../children';
import { itemName } from '../steps';
import { keyName } from '../text';
import type { Container, ListValue, MapValue, ObjectValue, Value } from '../value';

/** Beyond these, what is nested stays in one cell. */
const MAX_COLUMNS = 1000;
const MAX_DEPTH = 5;
/** A dictionary with more keys than this is a lookup table, not a record whose keys would make columns. */
const MAX_KEYS = 64;

/** A node in the tree of a table's columns: a member that rows have, with the members that were seen inside it. */
export class Branch {
  private readonly children = new Map<string, Branch>();
  /** Whatever it holds is shown in one cell. */
  private isClosed = false;
  /** Some row has a value here that is not spread over the columns below. */
  private hasOwnValues = false;
  /** Some row of a damaged file lacks its value here. */
  private hasLostValues = false;
  /** Its index in a row that is a list. */
  private itemIndex = Infinity;
  /** The member names of the last object that was seen here, and the child for each. Rows mostly share them. */
  private lastNames?: readonly string[];
  private lastChildren: Branch[] = [];
  /** A cache for `positionIn`: its index among the member names of the last object. */
  private slot = { names: undefined as readonly string[] | undefined, index: -1 };

  /** `total` counts the branches of one table. */
  constructor(
    readonly name: string,
    readonly parent?: Branch,
    private readonly total = { branches: 0 },
  ) {}

  /** The branches from here down that are columns, in the order of the members. */
  columns(): Branch[] {
    const inner = [...this.children.values()].flatMap((child) => child.columns());
    if (this.hasOwnValues || inner.length === 0) return [this, ...inner];
    return this.hasLostValues ? [...inner, this] : inner;
  }

  /** The branches from a row's member down to this one. */
  lineage(): Branch[] {
    return this.parent ? [...this.parent.lineage(), this] : [];
  }

  child(name: string): Branch {
    let child = this.children.get(name);
    if (!child) {
      child = new Branch(name, this, this.total);
      this.children.set(name, child);
      this.total.branches++;
    }
    return child;
  }

  /** Whether the value is spread over the columns below. */
  opens(value: Value): boolean {
    if (this.isClosed || !isContainer(value)) return false;
    // A list is spread only where it is the row itself.
    if (value.kind === 'list' && this.parent) return false;
    return value.kind === 'map' || countOf(value) > 0;
  }

  /** Its position in a value that its parent opens, or -1. */
  positionIn(container: Container): number {
    if (container.kind === 'object') {
      if (this.slot.names !== container.names)
        this.slot = { names: container.names, index: container.names.indexOf(this.name) };
      return this.slot.index;
    }
    if (container.kind === 'list') return this.itemIndex < container.count ? this.itemIndex : -1;
    for (let i = 0; i < Math.min(container.count, MAX_KEYS); i++)
      if (keyName(container.at(i).key) === this.name) return 2 * i + 1;
    return -1;
  }

  /** Notes the members of one more value. `types` are those of the objects around it. */
  learn(value: Value, types: string[]): void {
    if (this.isClosed || isNull(value)) return;
    if (value.kind === 'missing') {
      this.hasLostValues = true;
      return;
    }
    if (!isContainer(value) || !this.opens(value)) {
      const isEmptyRow = value.kind === 'list' && value.count === 0 && !this.parent;
      if (!isEmptyRow) this.hasOwnValues = true;
      return;
    }
    const branchesBefore = this.total.branches;
    if (types.length >= MAX_DEPTH || !this.learnInside(value, types)) return this.close();
    // A row that is an object keeps a column for each of its members, however many there are.
    const mayClose = this.parent !== undefined || value.kind !== 'object';
    if (mayClose && this.total.branches > Math.max(branchesBefore, MAX_COLUMNS)) this.close();
  }

  /** Returns false for a value that does not suit columns. */
  private learnInside(value: Container, types: string[]): boolean {
    if (value.kind === 'object') return this.learnMembers(value, types);
    if (value.lacking > 0) return false;
    return value.kind === 'list' ? this.learnItems(value, types) : this.learnEntries(value, types);
  }

  private learnMembers(value: ObjectValue, types: string[]): boolean {
    const { name } = value.type;
    // A type may be nested in itself once: Employee.Manager.Name is a column, and the manager's manager is not.
    if (name !== '' && types.indexOf(name) !== types.lastIndexOf(name)) return false;
    const { names } = value;
    if (this.lastNames === names && value.isFlat) return true;
    if (this.lastNames !== names) {
      this.lastNames = names;
      this.lastChildren = names.map((member) => this.child(member));
    }
    types.push(name);
    for (let i = 0; i < names.length; i++) this.lastChildren[i].learn(value.at(i), types);
    types.pop();
    return true;
  }

  private learnItems(value: ListValue, types: string[]): boolean {
    if (value.count > MAX_COLUMNS) return false;
    types.push(value.type.name);
    for (let i = 0; i < value.count; i++) {
      const child = this.child(itemName(value, i));
      child.itemIndex = i;
      child.learn(value.at(i), types);
    }
    types.pop();
    return true;
  }

  private learnEntries(value: MapValue, types: string[]): boolean {
    if (value.count > MAX_KEYS) return false;
    const learned = new Set<string>();
    types.push(value.type.name);
    for (let i = 0; i < value.count; i++) {
      const entry = value.at(i);
      const key = keyName(entry.key);
      if (key === undefined || learned.has(key)) break;
      if (!this.children.has(key) && this.children.size >= MAX_KEYS) break;
      learned.add(key);
      this.child(key).learn(entry.value, types);
    }
    types.pop();
    return learned.size === value.count;
  }

  /** Gives up the columns below, so that the whole value is shown in one cell. */
  private close(): void {
    const size = (branch: Branch): number =>
      [...branch.children.values()].reduce((sum, child) => sum + 1 + size(child), 0);
    this.total.branches -= size(this);
    this.children.clear();
    this.isClosed = true;
  }
}

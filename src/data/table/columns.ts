import { countOf, isContainer, isNull } from '../children';
import { itemName } from '../steps';
import { keyName } from '../text';
import type { Container, Value } from '../value';

/** Beyond these, what is nested stays in one cell. */
const MAX_COLUMNS = 1000;
const MAX_DEPTH = 5;
/** A dictionary with more keys than this is a lookup, and no record. */
const MAX_KEYS = 64;

/** A member that rows have, and the members that have been seen inside it. */
export class Branch {
  private readonly children = new Map<string, Branch>();
  /** Whatever it holds is shown in one cell. */
  private isClosed = false;
  private hasOwnValues = false;
  private hasLostValues = false;
  /** Its index in a row that is a list. */
  private item = Infinity;
  private layout?: readonly string[];
  private branches: Branch[] = [];
  /** Where its holder's last layout has it. */
  private slot = { names: undefined as readonly string[] | undefined, index: -1 };

  /** `total` counts the branches of one table. */
  constructor(
    readonly name: string,
    readonly parent?: Branch,
    private readonly total = { branches: 0 },
  ) {}

  /** Those that are columns, in the order of the members. */
  columns(): Branch[] {
    const inner = [...this.children.values()].flatMap((child) => child.columns());
    return this.hasOwnValues || inner.length === 0 ? [this, ...inner] : this.hasLostValues ? [...inner, this] : inner;
  }

  /** From a row down to here. */
  lineage(): Branch[] {
    return this.parent ? [...this.parent.lineage(), this] : [];
  }

  child(name: string): Branch {
    let child = this.children.get(name);
    if (!child) {
      this.children.set(name, (child = new Branch(name, this, this.total)));
      this.total.branches++;
    }
    return child;
  }

  /** Whether the value is spread over the columns below. */
  opens(value: Value): boolean {
    return (
      !this.isClosed &&
      isContainer(value) &&
      (value.kind !== 'list' || !this.parent) &&
      (value.kind === 'map' || countOf(value) > 0)
    );
  }

  /** Its position in a value that its parent opens, or -1. */
  positionIn(holder: Container): number {
    if (holder.kind === 'object') {
      if (this.slot.names !== holder.names) this.slot = { names: holder.names, index: holder.names.indexOf(this.name) };
      return this.slot.index;
    }
    if (holder.kind === 'list') return this.item < holder.count ? this.item : -1;
    for (let i = 0; i < Math.min(holder.count, MAX_KEYS); i++)
      if (keyName(holder.at(i).key) === this.name) return 2 * i + 1;
    return -1;
  }

  /** Notes the members of one more value. `types` are those of the objects around it. */
  learn(value: Value, types: string[]): void {
    if (this.isClosed || isNull(value)) return;
    if (value.kind === 'missing') return void (this.hasLostValues = true);
    if (!isContainer(value) || !this.opens(value))
      return void (this.hasOwnValues ||= value.kind !== 'list' || value.count > 0 || this.parent !== undefined);
    const known = this.total.branches;
    if (types.length >= MAX_DEPTH || !this.learnInside(value, types)) return this.close();
    // An object's members are few enough, so a row keeps them all.
    const mayClose = this.parent !== undefined || value.kind !== 'object';
    if (mayClose && this.total.branches > Math.max(known, MAX_COLUMNS)) this.close();
  }

  /** Returns false for a value that does not suit columns. */
  private learnInside(value: Container, types: string[]): boolean {
    const { name } = value.type;
    // Employee.Manager.Name is a column, and the manager's manager is not.
    if (value.kind === 'object' && name !== '' && types.indexOf(name) !== types.lastIndexOf(name)) return false;
    if (value.kind !== 'object' && (value.lacking > 0 || value.count > (value.kind === 'map' ? MAX_KEYS : MAX_COLUMNS)))
      return false;
    if (value.kind === 'object' && this.layout === value.names && value.isFlat) return true;
    if (value.kind === 'object' && this.layout !== value.names)
      this.branches = (this.layout = value.names).map((member) => this.child(member));
    const seen = value.kind === 'map' ? new Set<string>() : undefined;
    let suits = true;
    types.push(name);
    for (let i = 0, total = countOf(value); suits && i < total; i++) {
      if (value.kind === 'object') this.branches[i].learn(value.at(i), types);
      else if (value.kind === 'list') {
        const child = this.child(itemName(value, i));
        child.item = i;
        child.learn(value.at(i), types);
      } else {
        const entry = value.at(i);
        const key = keyName(entry.key);
        suits =
          key !== undefined &&
          seen?.add(key).size === i + 1 &&
          (this.children.has(key) || this.children.size < MAX_KEYS);
        if (key !== undefined && suits) this.child(key).learn(entry.value, types);
      }
    }
    types.pop();
    return suits;
  }

  private close(): void {
    const size = (branch: Branch): number =>
      [...branch.children.values()].reduce((sum, child) => sum + 1 + size(child), 0);
    this.total.branches -= size(this);
    this.children.clear();
    this.isClosed = true;
  }
}

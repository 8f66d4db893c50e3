import { IntColumn, lastAtMost } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';
import { childAt, countOf, isContainer, isNull } from './children';
import { stepTo } from './steps';
import { type Container, type Data, NO_ID, type Value } from './value';

/** The holder of the root. */
export const NO_NODE = -1;

/** Deeper than this, opening every level on the way would help nobody. */
export const MAX_OPENED_DEPTH = 100;

const RECENT = 1024;

export interface TreeOptions {
  /** Gives a container the order in which its children are taken and numbered. */
  arrange?(container: Container): Container;
  /** Sees each container once, as it gets its home, and before it is arranged. */
  found?(container: Container, home: number): void;
  /** Whether to visit a container's children; by default, unless it is flat. */
  enters?(container: Container): boolean;
  /** Sees each child of each container, once it has a home. Of a run of nulls it sees the first. */
  visit?(child: Value, holder: number, position: number, container: Container): void;
  /** Whether a shared container should wait for another holder. If none takes it, it gets the first home that it passed up. */
  passesUp?(child: Container, holder: Container): boolean;
  /** Give a home to every value that is written apart from its holder, and not only to containers. */
  includesLeaves?: boolean;
  /** Each child of the root is a document, with paths of its own. */
  hasDocuments?: boolean;
}

/**
 * A breadth-first walk from one value. Each container gets a home: the holder and position through which it is first,
 * and so most shortly, reached. Homes are numbered from 0 in the order of the walk.
 */
export class BreadthFirstTree {
  private readonly holders = new IntColumn();
  private readonly positions = new IntColumn();
  private readonly ids = new IntColumn();
  /** By id, a home plus one; negated for a carrier. */
  private readonly homes: Int32Array;
  private readonly shared: Uint8Array;
  /** The last containers that were made again, since neighbours have the same holders. */
  private readonly recent = new Map<number, Container>();
  /** The homes whose children are to be visited. */
  private readonly entered = new IntColumn();
  /** The homes of values with no id, which are in the order of their holders and positions. */
  private readonly withoutId = new IntColumn();
  /** The id, holder and position of each home that was passed up. */
  private readonly passedUp = new IntColumn();
  private nextPassedUp = 0;
  private steps = 0;

  constructor(
    private readonly data: Data,
    readonly root: Value,
    private readonly options: TreeOptions = {},
  ) {
    this.homes = new Int32Array(data.idCount);
    this.shared = new Uint8Array(data.idCount);
    this.house(root, NO_NODE, 0);
  }

  get count(): number {
    return this.ids.length;
  }

  parentOf(home: number): number {
    return this.holders.get(home);
  }

  positionOf(home: number): number {
    return this.positions.get(home);
  }

  isShared(id: number): boolean {
    return id !== NO_ID && this.shared[id] > 0;
  }

  isSharedAt(home: number): boolean {
    return this.isShared(this.ids.get(home));
  }

  /** The home of the value with this id, or of the one that it is a carrier of; else NO_HOME. */
  nodeOf(id: number): number {
    return Math.abs(this.homes[id]) - 1;
  }

  /** The home of a container that is found at this position, if that is where it lives; else NO_HOME. */
  nodeAt(holder: number, position: number, child: Container): number {
    if (holder === NO_NODE) return NO_NODE;
    const home = child.id === NO_ID ? this.lastHomeUpTo(holder, position) : this.nodeOf(child.id);
    return home >= 0 && this.parentOf(home) === holder && this.positionOf(home) === position ? home : NO_NODE;
  }

  private lastHomeUpTo(holder: number, position: number): number {
    const { withoutId } = this;
    const order = (home: number): number => this.parentOf(home) - holder || this.positionOf(home) - position;
    const last = lastAtMost(withoutId.length, (i) => order(withoutId.get(i)), 0);
    return last < 0 ? NO_NODE : withoutId.get(last);
  }

  valueAt(home: number): Value {
    const id = this.ids.get(home);
    if (home === 0) return this.arranged(this.root);
    if (id !== NO_ID) return this.arranged(this.data.byId(id));
    return this.arranged(childAt(this.containerAt(this.parentOf(home)), this.positionOf(home)));
  }

  /** For a home that holds others. Values with no id are made from the top down, however deep they lie. */
  containerAt(home: number): Container {
    const known = this.recent.get(home);
    if (known) return known;
    const above: number[] = [];
    for (let at = home; at > 0 && this.ids.get(at) === NO_ID && !this.recent.has((at = this.parentOf(at)));)
      above.push(at);
    for (const at of above.reverse()) this.remember(at);
    return this.remember(home);
  }

  private remember(home: number): Container {
    const value = this.valueAt(home);
    if (!isContainer(value)) throw new Error('The file has changed since it was indexed.');
    if (this.recent.size === RECENT) this.recent.clear();
    this.recent.set(home, value);
    return value;
  }

  /** The steps to `home` from `start`: the root, the first home for which `isStart` holds, or the one `most` steps up. */
  pathOf(
    home: number,
    { most = Infinity, isStart }: { most?: number; isStart?(home: number): boolean } = {},
  ): { steps: string; start: number } {
    let steps = '';
    for (let taken = 0; taken < most && !this.isTop(home) && !isStart?.(home); home = this.parentOf(home), taken++)
      steps = stepTo(this.containerAt(this.parentOf(home)), this.positionOf(home)) + steps;
    return { steps, start: home };
  }

  /** From the root down. Absent for NO_HOME, and for a home too deep to be opened. */
  positionsOf(home: number): number[] | undefined {
    const positions: number[] = [];
    for (; home > 0 && positions.length < MAX_OPENED_DEPTH; home = this.parentOf(home))
      positions.push(this.positionOf(home));
    return home === 0 ? positions.reverse() : undefined;
  }

  /** Whether paths start here. */
  isTop(home: number): boolean {
    return home === 0 || (this.options.hasDocuments === true && this.parentOf(home) === 0);
  }

  *walk(): Task<void> {
    const { entered } = this;
    for (let next = 0; next < entered.length || this.housePassedUp(); next++) {
      const home = entered.get(next);
      const value = this.valueAt(home);
      if (!isContainer(value)) continue;
      const total = countOf(value);
      for (let i = 0; (i = this.visitChildren(home, value, i, total)) < total;)
        yield progress('Following references', i, total);
      if (isPause(next)) yield progress('Following references', next, entered.length);
    }
  }

  /** Returns whether that has given the walk more to visit. */
  private housePassedUp(): boolean {
    const { passedUp, entered } = this;
    const visited = entered.length;
    for (; entered.length === visited && this.nextPassedUp < passedUp.length; this.nextPassedUp += 3) {
      const [id, holder, position] = [0, 1, 2].map((i) => passedUp.get(this.nextPassedUp + i));
      if (this.homes[id] <= 0) this.house(this.data.byId(id), holder, position);
    }
    return entered.length > visited;
  }

  /** Returns where to go on after a pause. */
  private visitChildren(home: number, container: Container, from: number, total: number): number {
    for (let i = from; i < total;) {
      if (container.kind === 'map') {
        const { key, value } = container.at(i);
        this.reach(key, home, 2 * i, container);
        this.reach(value, home, 2 * i++ + 1, container);
      } else {
        const child = container.at(i);
        this.reach(child, home, i, container);
        i += (container.kind === 'list' && isNull(child) && container.nullsFrom?.(i)) || 1;
      }
      if (isPause(this.steps++)) return i;
    }
    return total;
  }

  private reach(child: Value, holder: number, position: number, container: Container): void {
    if (child.id !== NO_ID && this.homes[child.id] > 0) this.shared[child.id] = 1;
    else if (isContainer(child) && this.options.passesUp?.(child, container)) {
      this.shared[child.id] = 1;
      for (const number of [child.id, holder, position]) this.passedUp.push(number);
    } else if (
      isContainer(child) ||
      (this.options.includesLeaves && (child.reference || child.backingIds || holder === 0))
    )
      this.house(child, holder, position);
    this.options.visit?.(child, holder, position, container);
  }

  private house(value: Value, holder: number, position: number): void {
    const { id, backingIds } = value;
    const { options, count: home } = this;
    this.holders.push(holder);
    this.positions.push(position);
    this.ids.push(id);
    if (id === NO_ID) this.withoutId.push(home);
    else this.homes[id] = home + 1;
    if (backingIds) for (const carrier of backingIds) this.homes[carrier] ||= -home - 1;
    if (!isContainer(value)) return;
    options.found?.(value, home);
    if (options.enters?.(value) ?? !value.isFlat) this.entered.push(home);
  }

  private arranged(value: Value): Value {
    return this.options.arrange && isContainer(value) ? this.options.arrange(value) : value;
  }
}

import { batch, computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import type { Row, TreeId } from '../../document/types';
import { ask } from '../host';
import type { ColumnWidths, SavedTree } from './saved';

export interface ShownRow {
  row: Row;
  depth: number;
  parent?: ShownRow;
  position: number;
  siblings: number;
  isOpen: boolean;
}

/** The rows of one tree that have been fetched, and which of them are open. */
export class TreeModel {
  readonly selected: Signal<string | undefined>;
  readonly scroll: Signal<number>;
  readonly widths: Signal<ColumnWidths>;
  /** Set until the view has scrolled to the selected row. */
  readonly mustReveal = signal(false);
  readonly shown: ReadonlySignal<ShownRow[]> = computed(() => this.flatten());
  readonly selectedRow = computed(() => this.shown.value.find(({ row }) => row.key === this.selected.value));
  private readonly children = signal(new Map<string, Row[]>());
  private readonly open: Signal<ReadonlySet<string>>;
  /** Whether the open rows are settled, by the user or by a complete index. */
  private isSettled: boolean;

  constructor(
    readonly id: TreeId,
    { open, selected, scroll, widths = {} }: SavedTree,
  ) {
    this.open = signal(new Set(open));
    this.isSettled = open !== undefined;
    this.selected = signal(selected);
    this.scroll = signal(scroll);
    this.widths = signal(widths);
  }

  toSaved(): SavedTree {
    const open = [...this.open.value];
    return {
      open: this.isSettled ? open : undefined,
      selected: this.selected.value,
      scroll: this.scroll.value,
      widths: this.widths.value,
    };
  }

  /** Forgets the place, as when the file is decoded as another format. */
  reset(): void {
    this.isSettled = false;
    this.selected.value = undefined;
  }

  /** Turns the keys of a place that version 1 saved into today's. */
  async migrate(): Promise<void> {
    const [selected, open] = [this.selected.peek(), [...this.open.peek()]];
    const moved = await ask('migrateKeys', selected === undefined ? open : [...open, selected]);
    const toSelected = moved[open.length] ?? [];
    batch(() => {
      this.open.value = new Set([
        ...moved.slice(0, open.length).flatMap((keys) => keys.slice(-1)),
        ...toSelected.slice(0, -1),
      ]);
      this.selected.value = toSelected.at(-1);
    });
  }

  /** Fetches every open row again. */
  async refresh(isComplete: boolean): Promise<void> {
    const first = this.isSettled ? undefined : await ask('firstOpen', this.id);
    const fetched = await this.fetch(['', ...(first ?? this.open.peek())]);
    batch(() => {
      if (first && !this.isSettled) this.open.value = new Set(first);
      this.isSettled ||= isComplete;
      const stillOpen = [...this.children.peek()].filter(([key]) => this.open.peek().has(key));
      this.children.value = new Map([...stillOpen, ...fetched]);
    });
  }

  async expand(keys: string[]): Promise<void> {
    this.isSettled = true;
    const fetched = await this.fetch(
      keys.filter((key) => !this.children.peek().has(key) || !this.open.peek().has(key)),
    );
    batch(() => {
      this.children.value = new Map([...this.children.peek(), ...fetched]);
      this.open.value = new Set([...this.open.peek(), ...keys]);
    });
  }

  /** Opens everything under a row, or under the top. Gives whether it stopped at `most` rows. */
  async expandAll(key: string, most: number): Promise<{ isWhole: boolean }> {
    this.isSettled = true;
    const { opened, isWhole } = await ask('expandAll', { tree: this.id, key }, most);
    batch(() => {
      this.children.value = new Map([...this.children.peek(), ...opened]);
      this.open.value = new Set([...this.open.peek(), ...opened.map(([parent]) => parent).filter(Boolean)]);
    });
    return { isWhole };
  }

  collapseAll(): void {
    this.isSettled = true;
    this.open.value = new Set();
  }

  collapse(key: string): void {
    this.isSettled = true;
    this.open.value = new Set([...this.open.peek()].filter((open) => open !== key));
  }

  select(key: string | undefined): void {
    batch(() => {
      this.selected.value = key;
      this.mustReveal.value = true;
    });
  }

  private fetch(keys: string[]): Promise<[string, Row[]][]> {
    return Promise.all(
      keys.map(async (key): Promise<[string, Row[]]> => [key, await ask('rows', { tree: this.id, key })]),
    );
  }

  private flatten(): ShownRow[] {
    const [children, open] = [this.children.value, this.open.value];
    const under = (parent?: ShownRow): ShownRow[] =>
      (children.get(parent?.row.key ?? '') ?? [])
        .map((row, position, all) => ({
          row,
          parent,
          position,
          siblings: all.length,
          depth: parent ? parent.depth + 1 : 0,
          isOpen: row.expandable && open.has(row.key),
        }))
        .reverse();
    const shown: ShownRow[] = [];
    for (let pending = under(), next; (next = pending.pop());) {
      shown.push(next);
      if (next.isOpen) pending.push(...under(next));
    }
    return shown;
  }
}

import { batch, computed, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import type { Row, Summary, TreeId } from '../../document/types';
import { ask, JobSlot } from '../host';
import type { ColumnWidths, SavedTree } from './saved';

export interface ShownRow {
  row: Row;
  depth: number;
  parent?: ShownRow;
  position: number;
  siblings: number;
  isOpen: boolean;
}

type OpenRows = Pick<SavedTree, 'paths' | 'format' | 'scroll'> & { open: string[] };

/** For a range row, which folds some children of a row, the key of that row. Any other key is returned as it is. */
function withoutRange(key: string): string {
  return key.split(':')[0];
}

/** The rows of one tree that have been fetched, and which of them are open. */
export class TreeModel {
  readonly selected: Signal<string | undefined>;
  readonly scroll: Signal<number>;
  readonly widths: Signal<ColumnWidths>;
  /** Set until the view has scrolled to the selected row. */
  readonly mustReveal = signal(false);
  /** Goes up when `scroll` is set back to the user's choice. */
  readonly restorations = signal(0);
  readonly shown: ReadonlySignal<ShownRow[]> = computed(() => this.flatten());
  readonly selectedRow = computed(() => this.shown.value.find(({ row }) => row.key === this.selected.value));
  private readonly children = signal(new Map<string, Row[]>());
  private readonly open: Signal<ReadonlySet<string>>;
  private readonly openRows = computed(() => this.withPaths([...this.open.value]));
  /** Whether the open rows are settled, by the user or by a complete index. */
  private isSettled: boolean;
  private format?: string;
  /**
   * The rows that the user had open before the file was read afresh. They are kept until the user touches the tree,
   * since the file may be only half written, and lack them for now.
   */
  private readonly chosen: Signal<OpenRows | undefined>;
  private readonly finding = new JobSlot();

  constructor(
    readonly id: TreeId,
    { open, paths, format, selected, scroll, widths = {} }: SavedTree,
  ) {
    this.open = signal(new Set(open));
    this.isSettled = open !== undefined;
    this.format = format;
    this.chosen = signal(open && format ? { open, paths, format, scroll } : undefined);
    this.selected = signal(selected);
    this.scroll = signal(scroll);
    this.widths = signal(widths);
  }

  toSaved(): SavedTree {
    const onScreen = this.onScreen();
    const rows = this.chosen.value ?? (this.isSettled ? onScreen : { scroll: onScreen.scroll });
    return { ...rows, selected: this.selected.value, widths: this.widths.value };
  }

  /** Before the file is read afresh. */
  keepChoice(): void {
    if (this.isSettled) this.chosen.value ??= this.onScreen();
  }

  /** The user has touched the tree, so what is on screen is now the choice. */
  touch(): void {
    this.chosen.value = undefined;
  }

  /** Converts the row keys of saved state of version 1. */
  async migrate(): Promise<void> {
    const selected = this.selected.peek();
    const open = [...this.open.peek()];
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

  /** Fetches every open row again. With `restores`, the rows that the user chose are first looked for. */
  async refresh({ format, state }: Summary, restores = false): Promise<void> {
    if (format && this.format && format !== this.format) {
      this.isSettled = false;
      this.selected.value = undefined;
    }
    this.format = format ?? this.format;
    const chosen = restores && this.chosen.peek()?.format === format ? this.chosen.peek() : undefined;
    const restored = chosen && (await this.findAgain(chosen));
    const first = this.isSettled || restored ? undefined : await ask('firstOpen', this.id);
    const fetched = await this.fetch(['', ...(restored ?? first ?? this.open.peek())]);
    batch(() => {
      if (first && !this.isSettled) this.open.value = new Set(first);
      if (chosen && restored && chosen === this.chosen.peek()) {
        this.open.value = new Set(restored);
        this.scroll.value = chosen.scroll;
        this.restorations.value++;
      }
      this.isSettled ||= state === 'done';
      const stillOpen = [...this.children.peek()].filter(([key]) => this.open.peek().has(key));
      this.children.value = new Map([...(restored ? [] : stillOpen), ...fetched]);
    });
  }

  async expand(keys: string[]): Promise<void> {
    this.touch();
    await this.openRowsAt(keys);
  }

  /** Selects the last of these rows again, and brings it into view only if it has moved. */
  async reselect(keys: string[]): Promise<void> {
    if (keys.at(-1) === this.selected.peek()) return;
    await this.openRowsAt(keys.slice(0, -1));
    this.select(keys.at(-1));
  }

  /** Opens everything under a row, or under the top. `isWhole` is false if it stopped at `maxRows`. */
  async expandAll(key: string, maxRows: number): Promise<{ isWhole: boolean }> {
    this.touch();
    this.isSettled = true;
    const { opened, isWhole } = await ask('expandAll', { tree: this.id, key }, maxRows);
    batch(() => {
      this.children.value = new Map([...this.children.peek(), ...opened]);
      this.open.value = new Set([...this.open.peek(), ...opened.map(([parent]) => parent).filter(Boolean)]);
    });
    return { isWhole };
  }

  collapseAll(): void {
    this.touch();
    this.isSettled = true;
    this.open.value = new Set();
  }

  collapse(key: string): void {
    this.touch();
    this.isSettled = true;
    this.open.value = new Set([...this.open.peek()].filter((open) => open !== key));
  }

  select(key: string | undefined): void {
    batch(() => {
      this.selected.value = key;
      this.mustReveal.value = true;
    });
  }

  private async openRowsAt(keys: string[]): Promise<void> {
    this.isSettled = true;
    const fetched = await this.fetch(
      keys.filter((key) => !this.children.peek().has(key) || !this.open.peek().has(key)),
    );
    batch(() => {
      this.children.value = new Map([...this.children.peek(), ...fetched]);
      this.open.value = new Set([...this.open.peek(), ...keys]);
    });
  }

  private onScreen(): OpenRows {
    return { ...this.openRows.value, format: this.format, scroll: this.scroll.value };
  }

  private withPaths(open: string[]): Pick<OpenRows, 'open' | 'paths'> {
    if (this.id === 'records') return { open };
    const paths = new Map([...this.children.value.values()].flat().map(({ key, path }) => [key, path]));
    return { open, paths: open.map((key) => paths.get(withoutRange(key)) ?? null) };
  }

  private async findAgain({ open, paths }: OpenRows): Promise<string[] | undefined> {
    if (!paths) return open;
    const bookmarks = open.map((key, i) => ({ key, path: paths[i] ?? undefined }));
    return this.finding.run((job) => ask('findRows', job, bookmarks));
  }

  private fetch(keys: string[]): Promise<[string, Row[]][]> {
    return Promise.all(
      keys.map(async (key): Promise<[string, Row[]]> => [key, await ask('rows', { tree: this.id, key })]),
    );
  }

  /** The visible rows in depth-first order. The stack is explicit, since data can nest deeper than calls can. */
  private flatten(): ShownRow[] {
    const children = this.children.value;
    const open = this.open.value;
    const reversedChildrenOf = (parent?: ShownRow): ShownRow[] =>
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
    const pending = reversedChildrenOf();
    while (pending.length > 0) {
      const next = pending.pop()!;
      shown.push(next);
      if (next.isOpen) pending.push(...reversedChildrenOf(next));
    }
    return shown;
  }
}

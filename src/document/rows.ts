import { lastAtMost } from '../bytes/columns';
import { plural, visible } from '../bytes/format';
import { endOf } from '../bytes/span';
import { isContainer } from '../data/children';
import type { Value } from '../data/value';
import { type Children, listOf, type Node } from '../decode/node';
import { rowOf } from './row-of';
import type { Expansion, Row } from './types';

/** A long list is folded into ranges of this many rows, those into ranges of this many ranges, and so on. */
const FAN_OUT = 100;
/** A list only a little longer than one range is not worth folding. */
const MAX_UNFOLDED = 150;
/** About a screenful: a file opens with no more rows than this in view, where it can. */
const MAX_FIRST_ROWS = 40;

/**
 * Up to `span` children of one part, from position `from` in it. Ranges break at round numbers of the whole list, so
 * `from` is negative where the list's first items stand before the part.
 */
interface Range {
  part: number;
  from: number;
  span: number;
}

/** A path is a layer and then child positions. A key is a path, with a range for a row that folds children. */
export function keyOf(path: readonly number[], range?: Range): string {
  return path.join('/') + (range ? `:${range.part},${range.from},${range.span}` : '');
}

export function parseKey(key: string): { path: number[]; range?: Range } {
  const [path, range] = key.split(':');
  const [part, from, span] = range?.split(',').map(Number) ?? [];
  return { path: path.split('/').map(Number), range: range ? { part, from, span } : undefined };
}

export function childrenOf(node: Node): Children {
  return node.children?.() ?? listOf(node.bitFields?.() ?? []);
}

/** A node's children as runs that fold separately. */
class Folding {
  private readonly parts: readonly Children[];
  /** The position of each part's first child among all children. */
  private readonly partStarts: number[] = [];

  constructor(children: Children) {
    this.parts = children.parts ?? [children];
    let total = 0;
    for (const part of this.parts) {
      this.partStarts.push(total);
      total += part.count;
    }
  }

  /** The positions that a range covers. */
  bounds({ part, from, span }: Range): [from: number, to: number] {
    const first = this.partStarts[part] ?? 0;
    return [first + Math.max(0, from), first + Math.min(from + span, this.parts[part]?.count ?? 0)];
  }

  /** The rows under a range, or under the node itself: child positions, or smaller ranges. */
  entries(range?: Range): (number | Range)[] {
    if (!range) return this.parts.flatMap((_, part) => this.entries(this.whole(part)));
    const [from, to] = this.bounds(range);
    if (range.span <= MAX_UNFOLDED) return Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
    const span = range.span / FAN_OUT;
    const ranges = Array.from({ length: FAN_OUT }, (_, i) => ({ part: range.part, from: range.from + i * span, span }));
    return ranges.filter((inner) => this.bounds(inner)[0] < this.bounds(inner)[1]);
  }

  /** The ranges that hold a child, outermost first. */
  rangesAround(index: number): Range[] {
    const part = lastAtMost(this.parts.length, (i) => this.partStarts[i], index);
    const ranges: Range[] = [];
    let { from, span } = this.whole(part);
    while (span > MAX_UNFOLDED) {
      span /= FAN_OUT;
      from += Math.floor((index - this.partStarts[part] - from) / span) * span;
      ranges.push({ part, from, span });
    }
    return ranges;
  }

  private whole(part: number): Range {
    const { count, skipped = 0 } = this.parts[part];
    if (count <= MAX_UNFOLDED) return { part, from: 0, span: count };
    let span = FAN_OUT ** 2;
    while (span < count + skipped) span *= FAN_OUT;
    return { part, from: -skipped, span };
  }
}

/** A tree as rows with stable keys, in which no row has more than a few hundred children. */
export class RowTree {
  constructor(
    private readonly layers: readonly number[],
    private readonly rootOf: (layer: number) => Children,
    /** Whether children lie in order in the bytes, so that a range has a span. */
    private readonly isOrdered: boolean,
    /** The bytes that a value stands for with all that it holds, where that is known. */
    private readonly wholeSize?: (value: Value) => number | undefined,
  ) {}

  /** Nothing where the key no longer names a row, as after a reload. */
  rows(key: string): Row[] {
    return this.rowsWithNodes(key).map(({ row }) => row);
  }

  /** The nodes from the top down to the row; for a range, down to its parent. */
  nodesTo(key: string): { layer: number; nodes: Node[]; range?: Row } {
    const { path, range } = parseKey(key);
    const found = this.descend(path);
    if (!found) throw new Error('That row is no longer in the file.');
    return {
      layer: found.nodes.at(-1)?.datum?.value.layer ?? path[0],
      nodes: found.nodes,
      range: range && this.rangeRow(path, found.children(), range),
    };
  }

  nodeAt(path: readonly number[]): Node | undefined {
    return this.descend(path)?.nodes.at(-1);
  }

  /** Absent where the key no longer names a row. */
  rowAt(key: string): Row | undefined {
    const { path, range } = parseKey(key);
    const found = this.descend(path);
    const node = found?.nodes.at(-1);
    if (!found || !range) return node && rowOf(node, key, path[0]);
    const [from, to] = new Folding(found.children()).bounds(range);
    return from < to ? this.rangeRow(path, found.children(), range) : undefined;
  }

  /** The keys of the rows from the top down to a path, ranges included. */
  keysTo(path: readonly number[]): string[] {
    const keys: string[] = [];
    let children = this.rootOf(path[0]);
    for (let depth = 1; depth < path.length; depth++) {
      for (const range of new Folding(children).rangesAround(path[depth]))
        keys.push(keyOf(path.slice(0, depth), range));
      keys.push(keyOf(path.slice(0, depth + 1)));
      if (depth + 1 < path.length) children = childrenOf(children.at(path[depth]));
    }
    return keys;
  }

  /** Opens level after level while all of it fits. Of the first level that does not, only the first row opens. */
  firstOpen(): string[] {
    const keys: string[] = [];
    let level = this.rowsWithNodes('');
    let shown = level.length;
    while (level.length > 0) {
      const opening = level.filter(({ row, node }) => node?.opens && row.expandable).slice(0, MAX_FIRST_ROWS);
      level = opening.flatMap(({ row }) => this.rowsWithNodes(row.key));
      shown += level.length;
      if (shown > MAX_FIRST_ROWS) return [...keys, ...opening.slice(0, 1).map(({ row }) => row.key)];
      keys.push(...opening.map(({ row }) => row.key));
    }
    return keys;
  }

  /** Opens all that is under a row, level by level, until `maxRows` rows are in view. */
  expansion(key: string, maxRows: number): Expansion {
    const opened: Expansion['opened'] = [];
    const pending = [key];
    let shown = 0;
    while (opened.length < pending.length && shown < maxRows) {
      const parent = pending[opened.length];
      const rows = this.rowsWithNodes(parent);
      opened.push([parent, rows.map(({ row }) => row)]);
      shown += rows.length;
      // Raw members and the bytes of a blob repeat what their row says.
      const isDetail = (node?: Node): boolean =>
        node?.datum !== undefined && (!isContainer(node.datum.value) || node.role === 'framing');
      pending.push(...rows.filter(({ row, node }) => row.expandable && !isDetail(node)).map(({ row }) => row.key));
    }
    return { opened, isWhole: opened.length === pending.length };
  }

  private rowsWithNodes(key: string): { row: Row; node?: Node }[] {
    if (key === '') return this.layers.flatMap((layer) => this.rowsWithNodes(keyOf([layer])));
    const { path, range } = parseKey(key);
    const children = this.descend(path)?.children();
    if (!children) return [];
    return new Folding(children).entries(range).map((entry) => {
      if (typeof entry !== 'number') return { row: this.rangeRow(path, children, entry) };
      const node = children.at(entry);
      return { row: rowOf(node, keyOf([...path, entry]), path[0], this.sizeOf(node)), node };
    });
  }

  private sizeOf(node: Node): number | undefined {
    if (node.datum && !node.link) return this.wholeSize?.(node.datum.value);
    return node.bits ? undefined : node.length;
  }

  private descend([layer, ...positions]: readonly number[]): { nodes: Node[]; children: () => Children } | undefined {
    if (!this.layers.includes(layer)) return undefined;
    const nodes: Node[] = [];
    const children = (): Children => (nodes.length > 0 ? childrenOf(nodes[nodes.length - 1]) : this.rootOf(layer));
    for (const position of positions) {
      const siblings = children();
      if (!(position >= 0 && position < siblings.count)) return undefined;
      nodes.push(siblings.at(position));
    }
    return { nodes, children };
  }

  private rangeRow(path: number[], children: Children, range: Range): Row {
    const [from, to] = new Folding(children).bounds(range);
    const first = children.at(from);
    const last = children.at(to - 1);
    // A run of nulls is itself named as a range, "[3] … [9]", so only its outer end is taken.
    return {
      key: keyOf(path, range),
      name: visible(`${first.name.split(' … ')[0]} … ${last.name.split(' … ').at(-1)}`),
      value: plural(to - from, 'item'),
      layer: first.datum?.value.layer ?? path[0],
      offset: first.offset,
      size: this.isOrdered ? endOf(last) - first.offset : undefined,
      length: this.isOrdered ? endOf(last) - first.offset : 0,
      role: 'framing',
      kind: 'range',
      expandable: true,
    };
  }
}

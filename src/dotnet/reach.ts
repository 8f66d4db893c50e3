import { IntColumn } from '../bytes/columns';
import { isPause, progress, type Task } from '../bytes/task';
import { isByteArray } from '../decoders/nrbf/shapes';
import { OutputBudget } from './budget';
import { type Container, isContainer, type ListView, type MapView, type ObjectGraph, sizeOf } from './graph';
import { BIG_INTEGER } from './known-values';
import type { Value } from './values';

/** `holder` of a root, and `position` of a record that only carries a collection's content. */
export const NONE = -1;
/** About what the shortest item takes, with its indentation. */
const ITEM_CHARACTERS = 8;

/** Gives the order in which a collection's items are taken, or nothing for the stored order. */
export type Ordering = (record: number, view: ListView | MapView) => ArrayLike<number> | undefined;

/**
 * A breadth-first walk of the objects. Each gets a home: the holder and position through which it is first,
 * and so most shortly, reached. In a map, position 2i is the key of entry i and 2i + 1 its value.
 */
export class Reach {
  /** 0, 1, or 2 for more. */
  readonly times: Uint8Array;
  readonly holder: Int32Array;
  readonly position: Int32Array;
  private readonly queue = new IntColumn();
  private readonly budget: OutputBudget;
  private steps = 0;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly ordering?: Ordering,
  ) {
    const { count, bytes } = graph.index;
    this.times = new Uint8Array(count);
    this.holder = new Int32Array(count);
    this.position = new Int32Array(count);
    this.budget = new OutputBudget(bytes.length);
  }

  /** Throws a `Refusal` where writing all that is reached would pass the budget. */
  *walk(roots: Iterable<Value>): Task<void> {
    const { graph, queue } = this;
    for (const root of roots) this.reach(root, NONE, 0);
    for (let next = 0; next < queue.length; next++) {
      const record = queue.get(next);
      const view = graph.view(record);
      if (isContainer(view)) yield* this.enter(record, view);
      if (isPause(this.steps++)) yield progress('Following references', queue.length, graph.index.count);
    }
  }

  private *enter(record: number, view: Container): Task<void> {
    const size = sizeOf(view);
    this.budget.spend(size * ITEM_CHARACTERS);
    if (view.kind === 'object') {
      this.budget.spend(view.names.reduce((sum, name) => sum + name.length, view.type.length));
      return view.values.forEach((value, i) => this.reach(value, record, i));
    }
    for (const carrier of view.carriers) this.claim(carrier, record, NONE);
    if (view.kind === 'list') {
      // Dimensions before an empty one still make brackets.
      let brackets = 1;
      for (const length of view.head?.lengths.slice(0, -1) ?? [])
        this.budget.spend(view.lacking > 0 ? 0 : 3 * (brackets *= length));
      if (view.onlyPrimitives) return;
    }
    const order = this.ordering?.(record, view);
    for (let step = 0; step < size; step++) {
      const i = order ? order[step] : step;
      if (view.kind === 'list') this.reach(view.at(i), record, i);
      else {
        const { key, value, pair } = view.at(i);
        if (pair >= 0) this.claim(pair, record, 2 * i + 1);
        this.reach(key, record, 2 * i);
        this.reach(value, record, 2 * i + 1);
      }
      if (isPause(this.steps++)) yield progress('Following references', step, size);
    }
  }

  private reach(value: Value, holder: number, position: number): void {
    if (value.kind !== 'record') return;
    const { record } = value;
    const { index } = this.graph;
    const shape = index.shape(record);
    // These are written out wherever they occur.
    if (shape.kind === 'string' || isByteArray(shape)) this.budget.spend(index.length(record));
    else if (shape.name === BIG_INTEGER) this.spendOnDigits(record);
    if (this.times[record] > 0) {
      this.times[record] = 2;
      return;
    }
    this.times[record] = 1;
    this.holder[record] = holder;
    this.position[record] = position;
    if (shape.kind !== 'string') this.queue.push(record);
  }

  /** Printing a number takes far longer than copying as much text. */
  private spendOnDigits(record: number): void {
    for (const member of this.graph.members(record)) {
      if (member.kind === 'record') this.budget.spend(30 * this.graph.index.length(member.record));
    }
  }

  /** Notes where a carrier or a pair belongs, without counting it as reached. */
  private claim(record: number, holder: number, position: number): void {
    if (this.times[record] > 0) return;
    this.holder[record] = holder;
    this.position[record] = position;
  }

  /** Whether the record is reached, or belongs to a collection that is. Record 0 is a stream, and holds nothing here. */
  hasHome(record: number): boolean {
    return this.holder[record] !== 0;
  }
}

export function* allRoots(graph: ObjectGraph): Generator<Value> {
  for (let stream = 0; stream < graph.index.streams.length; stream++) yield graph.root(stream);
}

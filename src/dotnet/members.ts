import { isInteger } from '../decoders/nrbf/primitives';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import type { Shape } from '../decoders/nrbf/shapes';
import type { ObjectGraph } from './graph';
import { type Held, scalarOf } from './held';

const slotsByName = new WeakMap<Shape, Map<string, number>>();

/** A base class's field is found under its own name too. */
function slotsIn(shape: Shape): Map<string, number> {
  let slots = slotsByName.get(shape);
  if (slots) return slots;
  const names = shape.members.map(({ name }, slot) => [name, slot] as const);
  slots = new Map([...names.map(([name, slot]) => [name.slice(name.lastIndexOf('+') + 1), slot] as const), ...names]);
  slotsByName.set(shape, slots);
  return slots;
}

/** The members of one object, each found by any of the names that runtimes have given it. */
export class Members {
  readonly index: RecordIndex;
  readonly shape: Shape;
  private readonly all: Held[];

  constructor(
    readonly graph: ObjectGraph,
    readonly record: number,
  ) {
    this.index = graph.index;
    this.shape = graph.index.shape(record);
    this.all = graph.members(record);
  }

  slot(...names: string[]): number {
    const slots = slotsIn(this.shape);
    return names.map((name) => slots.get(name)).find((slot) => slot !== undefined) ?? -1;
  }

  held(...names: string[]): Held | undefined {
    return this.all[this.slot(...names)];
  }

  integer(...names: string[]): bigint | undefined {
    const held = this.held(...names);
    return held?.kind === 'primitive' && isInteger(held.primitive)
      ? BigInt(scalarOf(this.index.bytes, held) ?? 0)
      : undefined;
  }

  /** Absent unless all are there. */
  integers(...names: string[]): bigint[] | undefined {
    const values = names.map((name) => this.integer(name));
    return values.every((value) => value !== undefined) ? values : undefined;
  }
}

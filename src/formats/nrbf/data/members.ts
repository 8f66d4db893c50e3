import type { Span } from '../../../bytes/span';
import { readStoredText, type StoredText } from '../../../bytes/stored-text';
import { isInteger, type Primitive, PRIMITIVE_NAMES } from '../../../dotnet/primitives';
import type { RecordIndex } from '../records/record-index';
import { isEnum, packedWidth, type Shape } from '../records/shapes';
import type { Items, ObjectGraph } from './graph';
import { type Held, scalarOf } from './held';

const MAX_NAME_BYTES = 1 << 20;
const slotsByName = new WeakMap<Shape, Map<string, number>>();

/** A base class's field is found under its own name too. */
function slotsIn(shape: Shape): Map<string, number> {
  const cached = slotsByName.get(shape);
  if (cached) return cached;
  const slots = new Map<string, number>();
  shape.members.forEach(({ name }, slot) => slots.set(name.slice(name.lastIndexOf('+') + 1), slot));
  // A member with exactly that name wins over a base class's field.
  shape.members.forEach(({ name }, slot) => slots.set(name, slot));
  slotsByName.set(shape, slots);
  return slots;
}

/** The members of one object, each found by any of the names that runtimes have given it. */
export class Members {
  readonly index: RecordIndex;
  readonly shape: Shape;
  /** What was wrong with the last member that could not be read. */
  complaint?: string;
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
    let held = this.held(...names);
    if (held?.kind === 'record' && isEnum(this.index.shape(held.record))) held = this.graph.member(held.record, 0);
    if (held?.kind !== 'primitive' || !isInteger(held.primitive)) return this.complain(names, 'no integer');
    return BigInt(scalarOf(this.index.bytes, held) ?? 0);
  }

  /** An integer that is not negative, such as a count or a position. */
  natural(...names: string[]): number | undefined {
    const value = this.integer(...names);
    return value !== undefined && value >= 0n ? Number(value) : this.complain(names, 'no count');
  }

  storedText(...names: string[]): StoredText | undefined {
    const held = this.held(...names);
    if (held?.kind !== 'record' || this.index.shape(held.record).kind !== 'string')
      return this.complain(names, 'no string');
    return { bytes: this.index.bytes, ...this.index.text(held.record), encoding: 'utf8' };
  }

  /** For a name. Absent for a text far too long to be one. */
  string(...names: string[]): string | undefined {
    const stored = this.storedText(...names);
    return stored && stored.length <= MAX_NAME_BYTES ? readStoredText(stored, Infinity).text : undefined;
  }

  object(...names: string[]): Members | undefined {
    return membersOf(this.graph, this.held(...names));
  }

  items(...names: string[]): Items | undefined {
    return wholeItemsOf(this.graph, this.held(...names)) ?? this.complain(names, 'no whole array');
  }

  /** The elements of a whole array of one primitive type, as they lie in the bytes. */
  packed(primitive: Primitive, ...names: string[]): (Span & { record: number }) | undefined {
    const held = this.held(...names);
    if (held?.kind !== 'record') return this.complain(names, 'no array');
    const { record } = held;
    const shape = this.index.shape(record);
    if (shape.rank !== 1 || shape.element.primitive !== primitive)
      return this.complain(names, `no array of ${PRIMITIVE_NAMES[primitive]}`);
    const length = this.index.elementCount(record) * packedWidth(shape);
    const isWhole = shape.headLength + length === this.index.length(record);
    if (!isWhole) return this.complain(names, 'cut short');
    return { offset: this.index.offset(record) + shape.headLength, length, record };
  }

  /** Notes what is wrong with a member, and gives `undefined` for the reader to return. */
  complain(names: string[], what: string): undefined {
    const slot = this.slot(...names);
    this.complaint = slot < 0 ? `it has no member ${names[0]}` : `its ${this.shape.members[slot].name} is ${what}`;
    return undefined;
  }

  /** Absent unless all are there. */
  integers(...names: string[]): bigint[] | undefined {
    const values = names.map((name) => this.integer(name));
    return values.every((value) => value !== undefined) ? values : undefined;
  }
}

export function membersOf(graph: ObjectGraph, held?: Held): Members | undefined {
  return held?.kind === 'record' && graph.index.shape(held.record).kind === 'class'
    ? new Members(graph, held.record)
    : undefined;
}

/** The items of an array or a list that lacks none. */
export function wholeItemsOf(graph: ObjectGraph, held?: Held): Items | undefined {
  if (held?.kind !== 'record') return undefined;
  const items = graph.index.shape(held.record).rank === 1 ? graph.elements(held.record) : graph.collection(held.record);
  return items?.kind === 'list' && items.lacking === 0 ? items : undefined;
}

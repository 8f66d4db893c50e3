import { PRIMITIVE_NAMES, primitiveTypeName } from '../primitives';
import type { TypeName } from '../type-names';
import { LengthTally } from './length-tally';

/** A kind of object on the heap, whatever the runtime. Arrays and strings come in many lengths. */
export type Allocation = {
  /** The row of the report that it counts in. */
  row: string;
} &
  /** A class whose fields a file describes. */
  (
    | { kind: 'object'; shape: { type: TypeName } }
    /** One of the runtime's classes, or a value in a box. */
    | { kind: 'named'; type: TypeName }
    | { kind: 'array'; element: TypeName; boundedRank?: number }
    | { kind: 'string' }
    /** Objects that are known only by their total, which is the length. */
    | { kind: 'lump' }
  );

export type Allocate = (allocation: Allocation, length?: number, times?: number) => void;

export const STRING: Allocation = { kind: 'string', row: 'System.String' };

export function typeOf(base: string, ...args: TypeName[]): TypeName {
  return { base, args, suffix: '' };
}

export const OBJECT_TYPE = typeOf('System.Object');
export const INT_TYPE = typeOf('System.Int32');

/** By primitive type. */
export const BOXES = PRIMITIVE_NAMES.map((_, primitive, __, name = primitiveTypeName(primitive)): Allocation => ({
  kind: 'named',
  type: typeOf(name),
  row: `${name} (boxed)`,
}));

/** What is on the heap, as counts. Its size on a runtime takes no longer for a billion objects than for one. */
export class Population {
  readonly lengths = new Map<Allocation, LengthTally>();

  readonly add: Allocate = (allocation, length = 0, times = 1) => void this.of(allocation).add(length, times);

  addAll(allocation: Allocation, lengths: LengthTally, sign = 1): this {
    this.of(allocation).addAll(lengths, sign);
    return this;
  }

  private of(allocation: Allocation): LengthTally {
    let lengths = this.lengths.get(allocation);
    if (!lengths) this.lengths.set(allocation, (lengths = new LengthTally()));
    return lengths;
  }
}

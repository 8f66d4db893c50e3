import { PRIMITIVE_NAMES, primitiveTypeName } from '../primitives';
import type { TypeName } from '../type-names';
import { LengthTally } from './length-tally';

/** A kind of object on the heap, whatever the runtime. Arrays and strings come in many lengths. */
export type Allocation = AllocationKind & {
  /** The row of the report that it counts in. */
  row: string;
};

type AllocationKind =
  /** A class whose fields a file describes. */
  | { kind: 'object'; shape: { type: TypeName } }
  /** One of the runtime's classes, or a value in a box. */
  | { kind: 'named'; type: TypeName }
  /** `boundedRank` is the rank of an array that stores its bounds, as all but plain vectors do. */
  | { kind: 'array'; element: TypeName; boundedRank?: number }
  | { kind: 'string' }
  /** Objects of which only the total bytes are known. That total is given as the length. */
  | { kind: 'lump' };

/** Counts `times` objects of one kind and length. */
export type Allocate = (allocation: Allocation, length?: number, times?: number) => void;

export const STRING: Allocation = { kind: 'string', row: 'System.String' };

export function typeOf(base: string, ...args: TypeName[]): TypeName {
  return { base, args, suffix: '' };
}

export const OBJECT_TYPE = typeOf('System.Object');
export const INT_TYPE = typeOf('System.Int32');

/** By primitive type. */
export const BOXES = PRIMITIVE_NAMES.map((_, primitive): Allocation => {
  const name = primitiveTypeName(primitive);
  return { kind: 'named', type: typeOf(name), row: `${name} (boxed)` };
});

/** What is on the heap, as counts. Its size on a runtime takes no longer for a billion objects than for one. */
export class Population {
  readonly lengths = new Map<Allocation, LengthTally>();

  readonly add: Allocate = (allocation, length = 0, times = 1) => {
    this.of(allocation).add(length, times);
  };

  addAll(allocation: Allocation, lengths: LengthTally, sign = 1): this {
    this.of(allocation).addAll(lengths, sign);
    return this;
  }

  private of(allocation: Allocation): LengthTally {
    let lengths = this.lengths.get(allocation);
    if (!lengths) {
      lengths = new LengthTally();
      this.lengths.set(allocation, lengths);
    }
    return lengths;
  }
}

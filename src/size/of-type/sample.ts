import type { Member } from '../../dotnet/csharp/source-types';
import type { Allocate } from '../../dotnet/heap/allocation';
import type { GrownCollection } from '../../dotnet/heap/grown-collections';
import type { TypeName } from '../../dotnet/type-names';

/** What is assumed of the value, since source has no data. */
export interface Assumptions {
  /** The items of the value itself, if it is an array or a collection, and of those further in. */
  count: number;
  items: number;
  /** Of each string. */
  length: number;
}

export const USUAL_ASSUMPTIONS: Assumptions = { count: 1, items: 0, length: 10 };

/** One value that stands for all that are like it. Its members are those that BinaryFormatter sees, and those that it skips. */
export interface Sample {
  type: TypeName;
  form: 'null' | 'primitive' | 'string' | 'struct' | 'class' | 'array';
  /** Of a string. */
  length?: number;
  slots: Slot[];
  /** Puts it on the heap, without its members. */
  allocate?(allocate: Allocate, times: number): void;
  /** The runtime has one for all. */
  isShared?: boolean;
  /** For an array or a collection of the program's. */
  filled?: { items: number; collection?: GrownCollection };
}

/** A member, or a run of like elements. */
export interface Slot {
  name: string;
  declared: TypeName;
  value: Sample;
  times: number;
  isSkipped?: boolean;
  /** It is written a second time, as an inherited field that is neither public nor private is. */
  isRepeat?: boolean;
  member?: Member;
}

export const nullOf = (type: TypeName): Sample => ({ type, form: 'null', slots: [] });

export interface InstanceCounts {
  inMemory: number;
  inFile: number;
}

/** How many there are of each sample. Holders come before what they hold. */
export function instanceCountsIn(root: Sample): Map<Sample, InstanceCounts> {
  const order: Sample[] = [];
  const seen = new Set<Sample>();
  (function visit(sample: Sample): void {
    if (seen.has(sample)) return;
    seen.add(sample);
    for (const { value } of sample.slots) visit(value);
    order.push(sample);
  })(root);
  const all = new Map(
    order.reverse().map((sample) => [sample, { inMemory: Number(sample === root), inFile: Number(sample === root) }]),
  );
  for (const [sample, holders] of all) {
    if (sample.isShared) [holders.inMemory, holders.inFile] = [0, Math.min(1, holders.inFile)];
    for (const { value, times, isSkipped, isRepeat } of sample.slots) {
      const held = all.get(value) ?? holders;
      if (!isRepeat) held.inMemory += times * holders.inMemory;
      if (!isSkipped && (!isRepeat || value.form === 'struct')) held.inFile += times * holders.inFile;
    }
  }
  return all;
}

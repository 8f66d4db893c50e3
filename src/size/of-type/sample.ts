import type { Member } from '../../dotnet/csharp/source-types';
import type { Allocate } from '../../dotnet/heap/allocation';
import type { GrownCollection } from '../../dotnet/heap/grown-collections';
import type { TypeName } from '../../dotnet/type-names';

/** What is assumed of the value, since source has no data. */
export interface Assumptions {
  /** The items of the value itself, if it is an array or a collection. */
  count: number;
  /** The items of each array and collection inside it. */
  items: number;
  /** The characters of each string. */
  length: number;
}

export const USUAL_ASSUMPTIONS: Assumptions = { count: 1, items: 0, length: 10 };

/** One value that stands for all that are like it. Its slots are the members that BinaryFormatter writes or skips. */
export interface Sample {
  type: TypeName;
  form: 'null' | 'primitive' | 'string' | 'struct' | 'class' | 'array';
  /** Of a string. */
  length?: number;
  slots: Slot[];
  /** Puts it on the heap, without its members. */
  allocate?(allocate: Allocate, times: number): void;
  /** The runtime keeps a single instance, as it does of the empty string. */
  isShared?: boolean;
  /** For an array or a collection of the program's. */
  filled?: { items: number; collection?: GrownCollection };
}

/** A member, or `times` elements that are alike. */
export interface Slot {
  name: string;
  declared: TypeName;
  value: Sample;
  times: number;
  /** It is in memory, but not in the file. */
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

/** How many there are of each sample. The samples are in topological order: each comes before those that it holds. */
export function instanceCountsIn(root: Sample): Map<Sample, InstanceCounts> {
  const all = new Map<Sample, InstanceCounts>();
  for (const sample of postOrder(root).reverse()) all.set(sample, { inMemory: 0, inFile: 0 });
  all.set(root, { inMemory: 1, inFile: 1 });
  for (const [sample, parents] of all) {
    if (sample.isShared) {
      parents.inMemory = 0;
      parents.inFile = Math.min(1, parents.inFile);
    }
    for (const { value, times, isSkipped, isRepeat } of sample.slots) {
      const children = all.get(value) ?? parents;
      if (!isRepeat) children.inMemory += times * parents.inMemory;
      // The second time, an object is only referred to, but a struct is written in full.
      if (!isSkipped && (!isRepeat || value.form === 'struct')) children.inFile += times * parents.inFile;
    }
  }
  return all;
}

/** Depth first, each sample once, after all that it holds. */
function postOrder(root: Sample): Sample[] {
  const order: Sample[] = [];
  const seen = new Set<Sample>();
  function visit(sample: Sample): void {
    if (seen.has(sample)) return;
    seen.add(sample);
    for (const { value } of sample.slots) visit(value);
    order.push(sample);
  }
  visit(root);
  return order;
}

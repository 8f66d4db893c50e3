import type { Allocate, Allocation } from '../../../dotnet/heap/allocation';
import type { Runtime } from '../../../dotnet/heap/runtimes';
import type { TypeName } from '../../../dotnet/type-names';
import type { ObjectGraph } from '../data/graph';

/** What a loader may ask for. Each allocation is made once for a class, and then counted for each of its objects. */
export interface LoaderContext {
  graph: ObjectGraph;
  runtime: Runtime;
  /** The row of the report in which the allocations count. */
  row: string;
  /** The type arguments of the known class. */
  args: TypeName[];
  named(base: string, ...args: TypeName[]): Allocation;
  array(element: TypeName): Allocation;
}

/** Counts what deserializing one record allocates besides the object itself. */
export type Rebuild = (record: number, allocate: Allocate) => void;

/** What deserializing puts on the heap for a class that writes itself, through `ISerializable` or callbacks. */
export interface Loader {
  /** Whether a member is garbage after loading, together with everything that only it reaches. */
  drops?(member: string, runtime: Runtime): boolean;
  /** Members whose backing arrays are garbage after loading, though their items live on. */
  temporaryArrays?: string[];
  /** The record becomes no object of its own: the runtime has that object already, or `rebuilds` counts it. */
  vanishes?: true;
  rebuilds?(context: LoaderContext): Rebuild;
  /** Why the figure is only an estimate. */
  doubt?: string;
}

import mono from './measured/mono.json';
import net from './measured/net.json';
import type { Runtime } from './runtimes';

/** One of the runtime's own types, as `test/oracle` found it by reflection. */
interface MeasuredClass {
  base?: string;
  /** Set for a struct: `auto` where the runtime may reorder its fields. */
  struct?: string;
  /** `name:storage`, where the storage is `ref`, `ptr`, a width, `T0` for a type argument, or a struct's name. */
  fields: string;
}

const classesOf = ({ classes }: { classes: Record<string, MeasuredClass> }): Map<string, MeasuredClass> =>
  new Map(Object.entries(classes));
const NET = classesOf(net);
const MONO = classesOf(mono);

/** In Framework 2's source these have a field for their SerializationInfo. Later runtimes keep that in a side table. */
const KEEPS_INFO = ['System.Collections.Generic.Dictionary`2', 'System.Collections.Hashtable'];

/** Mono took its classes from .NET Framework, and Unity has Mono's. With no runtime, any that has the type. */
export function measuredClass(name: string, runtime?: Runtime): MeasuredClass | undefined {
  const known =
    !runtime || runtime.family === 'net' ? (NET.get(name) ?? MONO.get(name)) : (MONO.get(name) ?? NET.get(name));
  if (!known) return undefined;
  if (runtime?.family === 'netfx2' && KEEPS_INFO.includes(name))
    return { ...known, fields: `${known.fields} m_siInfo:ref` };
  // In .NET's source, a hash table has a multiplier for fast division only on 64-bit runtimes.
  if (runtime?.pointer === 4) return { ...known, fields: known.fields.replace(/ _fastMod\w+:8/, '') };
  return known;
}

/** The class and those above it, the topmost first. */
export function lineageOf(name: string, runtime?: Runtime): string[] {
  const base = measuredClass(name, runtime)?.base;
  return base ? [...lineageOf(base, runtime), name] : [name];
}

/** By the name without a namespace, as `Base+field` gives it. */
export const MEASURED_BASES = new Map([...NET.keys()].map((name) => [name.slice(name.lastIndexOf('.') + 1), name]));

/** The totals that were measured for classes too intricate to be laid out. */
export function measuredTotals({ family }: Runtime): Pick<typeof net, 'tables' | 'orderedDictionary'> {
  return family === 'net' ? net : mono;
}

/** The totals were measured with pointers of 8 bytes. With pointers of 4, about two thirds of each remains. */
export function scaledTotal({ pointer }: Runtime, bytes: number): number {
  return Math.round(pointer === 4 ? (2 * bytes) / 3 : bytes);
}

import { Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../primitives';
import { NULLABLE, parseTypeName, propertyName, typeKey, type TypeName } from '../type-names';
import { measuredClass } from './measured';
import type { Runtime } from './runtimes';

/** How a field holds its value, on any runtime. */
export type Storage = { kind: 'reference' } | { kind: 'primitive'; size: number } | { kind: 'decimal' } | StructStorage;

export interface StructStorage {
  kind: 'struct';
  fields: Field[];
  /** The runtime may reorder them. */
  auto: boolean;
  /** What `StructLayout` says: the widest alignment, and the minimum size. */
  pack?: number;
  size?: number;
  /** For a fixed buffer or an inline array. */
  repeat?: number;
}

export interface Field {
  name: string;
  storage: Storage;
  /** From `FieldOffset`. */
  offset?: number;
}

export const REFERENCE: Storage = { kind: 'reference' };
export const sized = (size: number): Storage => ({ kind: 'primitive', size });

export function struct(fields: Record<string, Storage>, auto = false): Storage {
  return { kind: 'struct', fields: fieldList(fields), auto };
}

function fieldList(fields: Record<string, Storage>): Field[] {
  return Object.entries(fields).map(([name, storage]) => ({ name, storage }));
}

export const nullable = (value: Storage): Storage => struct({ hasValue: sized(1), value });
const DATE_TIME = struct({ dateData: sized(8) }, true);
const TIME_SPAN = struct({ ticks: sized(8) });

export function primitiveStorage(primitive: Primitive): Storage {
  if (primitive === Primitive.Decimal) return { kind: 'decimal' };
  if (primitive === Primitive.DateTime) return DATE_TIME;
  if (primitive === Primitive.TimeSpan) return TIME_SPAN;
  return sized(primitive === Primitive.Char ? 2 : PRIMITIVE_WIDTHS[primitive]);
}

/** A real struct cannot hold itself, but a crafted stream can say that it does. */
const MAX_STRUCT_DEPTH = 24;

/** A class, as the runtime's class that it is or derives from, and the fields that each class below that adds. */
export interface ClassFields {
  base: TypeName;
  levels: Field[][];
}

/** What each type takes in a field. It knows the runtime's own types; a stream or a source adds the program's. */
export abstract class TypeStorage {
  private readonly resolved = new Map<string, Storage>();
  private depth = 0;

  ofType(type: TypeName): Storage {
    if (type.suffix || this.depth >= MAX_STRUCT_DEPTH) return REFERENCE;
    const key = typeKey(type);
    let storage = this.resolved.get(key);
    if (!storage) {
      // A struct that holds itself finds this entry, which ends the recursion.
      this.resolved.set(key, REFERENCE);
      this.depth++;
      storage = this.resolve(type, key);
      this.resolved.set(key, storage);
      this.depth--;
    }
    return storage;
  }

  /** The fields that one of the runtime's own types declares. */
  measuredFields(type: TypeName, runtime?: Runtime): Field[] {
    // `MeasuredClass.fields` explains the codes.
    const storageOf = (code: string): Storage => {
      if (code.endsWith('?')) return nullable(storageOf(code.slice(0, -1)));
      if (code === 'ref') return REFERENCE;
      if (code === 'ptr') return sized(runtime?.pointer ?? 8);
      if (/^\d+$/.test(code)) return sized(Number(code));
      if (!/^T\d$/.test(code)) return this.ofType(parseTypeName(code));
      const position = Number(code[1]);
      const storage = position < type.args.length ? this.ofType(type.args[position]) : REFERENCE;
      return this.argumentOf?.(type, position, storage) ?? storage;
    };
    const fields = measuredClass(type.base, runtime)?.fields ?? '';
    return [...fields.matchAll(/(\S+):(\S+)/g)].map(([, name, code]) => ({
      name: propertyName(name),
      storage: storageOf(code),
    }));
  }

  /** The fields of a class. For one that is laid out as a struct is, it gives that struct's storage. */
  classOf(type: TypeName): ClassFields | Storage {
    return { base: type, levels: [] };
  }

  /** What takes the place of a type argument in one of the runtime's structs. */
  protected argumentOf?(owner: TypeName, position: number, storage: Storage): Storage | undefined;

  protected abstract ofOwnType(type: TypeName, key: string): Storage;

  private resolve(type: TypeName, key: string): Storage {
    const { base, args } = type;
    if (primitiveNamed(base)) return primitiveStorage(primitiveNamed(base));
    if (base === NULLABLE && args.length === 1) return this.nullableOf(args[0]);
    // The runtime's structs are alike on all runtimes, and a stream may name one without holding any.
    const structKind = measuredClass(base)?.struct;
    if (!structKind) return this.ofOwnType(type, key);
    return { kind: 'struct', fields: this.measuredFields(type), auto: structKind === 'auto' };
  }

  protected nullableOf(value: TypeName): Storage {
    return nullable(this.ofType(value));
  }
}

import { Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../decoders/nrbf/primitives';
import type { RecordIndex } from '../../decoders/nrbf/record-index';
import { BinaryType, type DeclaredType } from '../../decoders/nrbf/records';
import { isEnum, perShape, type Shape } from '../../decoders/nrbf/shapes';
import { parseTypeName, propertyName, typeKey, type TypeName } from '../../decoders/nrbf/type-names';

/** How a field holds its value, on any runtime. */
export type Storage =
  | { kind: 'reference' }
  | { kind: 'primitive'; size: number }
  | { kind: 'decimal' }
  /** The runtime may reorder the fields of an `auto` struct. */
  | { kind: 'struct'; fields: Field[]; auto: boolean };

export interface Field {
  name: string;
  storage: Storage;
}

export const REFERENCE: Storage = { kind: 'reference' };
export const sized = (size: number): Storage => ({ kind: 'primitive', size });

export function struct(fields: Record<string, Storage>, auto = false): Storage {
  return { kind: 'struct', fields: fieldList(fields), auto };
}

export function fieldList(fields: Record<string, Storage>): Field[] {
  return Object.entries(fields).map(([name, storage]) => ({ name, storage }));
}

const nullable = (value: Storage): Storage => struct({ hasValue: sized(1), value });
const DATE_TIME = struct({ dateData: sized(8) }, true);
const TIME_SPAN = struct({ ticks: sized(8) });

/** Structs whose members in a stream are not their fields, or that a stream may name without holding one. */
const KNOWN_STRUCTS = new Map([
  ['System.Guid', struct({ a: sized(4), b: sized(2), c: sized(2), 'd to g': sized(4), 'h to k': sized(4) })],
  ['System.DateTimeOffset', struct({ dateTime: DATE_TIME, offsetMinutes: sized(2) }, true)],
  ['System.Numerics.BigInteger', struct({ sign: sized(4), bits: REFERENCE })],
]);

export function primitiveStorage(primitive: Primitive): Storage {
  if (primitive === Primitive.Decimal) return { kind: 'decimal' };
  if (primitive === Primitive.DateTime) return DATE_TIME;
  if (primitive === Primitive.TimeSpan) return TIME_SPAN;
  return sized(primitive === Primitive.Char ? 2 : PRIMITIVE_WIDTHS[primitive]);
}

/** A real struct cannot hold itself, but a crafted stream can say that it does. */
const MAX_STRUCT_DEPTH = 24;

/** Works out from the stream's clues which types are structs and what each field holds. */
export class StorageResolver {
  /** The fields of a class, base class first. */
  readonly levels = perShape((shape) => this.levelsOf(shape));
  /** For each member of a class, or for the elements of an array. */
  readonly slots = perShape((shape) =>
    shape.kind === 'array'
      ? [this.ofType(parseTypeName(shape.element.typeName))]
      : shape.members.map((member, i) => this.ofMember(member, shape.nullIn[i] > 0)),
  );
  private readonly structShapes = new Map<string, Shape>();
  private readonly resolved = new Map<string, Storage>();
  private depth = 0;

  constructor(index: RecordIndex) {
    for (const shape of index.shapes.all) {
      if (shape.kind === 'class' && (shape.seenNested || isEnum(shape)))
        this.structShapes.set(typeKey(shape.type), shape);
    }
  }

  ofType(type: TypeName): Storage {
    if (type.suffix || this.depth >= MAX_STRUCT_DEPTH) return REFERENCE;
    const key = typeKey(type);
    let storage = this.resolved.get(key);
    if (!storage) {
      this.resolved.set(key, REFERENCE);
      this.depth++;
      this.resolved.set(key, (storage = this.resolve(type, key)));
      this.depth--;
    }
    return storage;
  }

  private resolve(type: TypeName, key: string): Storage {
    const { base, args } = type;
    if (primitiveNamed(base)) return primitiveStorage(primitiveNamed(base));
    if (base === 'System.Nullable`1' && args.length === 1) return nullable(this.ofType(args[0]));
    if (base === 'System.Collections.Generic.KeyValuePair`2' && args.length === 2) {
      return struct({ key: this.ofType(args[0]), value: this.ofType(args[1]) });
    }
    const shape = this.structShapes.get(key);
    const known = KNOWN_STRUCTS.get(base);
    if (known || !shape) return known ?? REFERENCE;
    const fields = this.levels(shape).flat();
    return isEnum(shape) ? fields[0].storage : { kind: 'struct', fields, auto: base.startsWith('System.ValueTuple`') };
  }

  private ofMember(member: DeclaredType, seenNull: boolean): Storage {
    if (member.primitive) return primitiveStorage(member.primitive);
    if (member.kind !== BinaryType.Class && member.kind !== BinaryType.SystemClass) return REFERENCE;
    const type = parseTypeName(member.typeName);
    const storage = this.ofType(type);
    // A Nullable that has a value is declared as the value's type.
    const isNullable =
      storage !== REFERENCE && type.base !== 'System.Nullable`1' && (seenNull || primitiveNamed(member.typeName));
    return isNullable ? nullable(storage) : storage;
  }

  /** `Base+field` names a base class's field. A protected one is listed under its plain name too, and counts once. */
  private levelsOf(shape: Shape): Field[][] {
    const storages = this.slots(shape);
    const levels = new Map<string, Field[]>([['', []]]);
    const baseOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('+')));
    const inherited = new Set(
      shape.members.filter(({ name }) => baseOf(name)).map(({ name }) => name.slice(baseOf(name).length + 1)),
    );
    shape.members.forEach(({ name }, i) => {
      const base = baseOf(name);
      if (!base && inherited.delete(name)) return;
      if (!levels.has(base)) levels.set(base, []);
      levels.get(base)?.push({ name: propertyName(name), storage: storages[i] });
    });
    return [...levels.values()].reverse();
  }
}

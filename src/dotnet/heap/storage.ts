import { Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../decoders/nrbf/primitives';
import { BinaryType, type DeclaredType } from '../../decoders/nrbf/records';
import { isEnum, perShape, type Shape } from '../../decoders/nrbf/shapes';
import { NULLABLE, parseTypeName, propertyName, typeKey, type TypeName } from '../../decoders/nrbf/type-names';
import type { ObjectGraph } from '../graph';
import { splitMember } from '../twins';
import type { KnownBase } from './known-classes';
import { measuredClass } from './measured';
import type { Runtime } from './runtimes';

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

/** A change to the classes, whose effect on the heap is to be worked out. */
export interface Redesign {
  /** A class that becomes a struct. */
  asStruct?: Shape;
  /** What takes the place of a member. */
  member?(shape: Shape, slot: number): Field[] | undefined;
  /** What takes the place of a type argument in one of the runtime's structs. */
  argument?(holder: TypeName, position: number, storage: Storage): Storage | undefined;
}

/** Works out from the stream's clues which types are structs and what each field holds. */
export class StorageResolver {
  /** For each member of a class, or for the elements of an array. */
  readonly slots = perShape((shape) =>
    shape.kind === 'array'
      ? [this.ofType(parseTypeName(shape.element.typeName))]
      : shape.members.map((member, i) => this.ofMember(member, shape.nullIn[i] > 0)),
  );
  private readonly structShapes = new Map<string, Shape>();
  private readonly resolved = new Map<string, Storage>();
  private depth = 0;

  constructor(
    private readonly graph: ObjectGraph,
    private readonly redesign: Redesign = {},
  ) {
    for (const shape of graph.index.shapes.all) {
      if (shape.kind === 'class' && (shape.seenNested || isEnum(shape) || shape === redesign.asStruct))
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

  /** The fields that one of the runtime's own types declares. */
  measuredFields(type: TypeName, runtime?: Runtime): Field[] {
    const storageOf = (code: string): Storage => {
      if (code.endsWith('?')) return nullable(storageOf(code.slice(0, -1)));
      if (code === 'ref') return REFERENCE;
      if (code === 'ptr' || /^\d+$/.test(code)) return sized(Number(code) || (runtime?.pointer ?? 8));
      if (!/^T\d$/.test(code)) return this.ofType(parseTypeName(code));
      const position = Number(code[1]);
      const storage = position < type.args.length ? this.ofType(type.args[position]) : REFERENCE;
      return this.redesign.argument?.(type, position, storage) ?? storage;
    };
    return [...(measuredClass(type.base, runtime)?.fields.matchAll(/(\S+):(\S+)/g) ?? [])].map(([, name, code]) => ({
      name: propertyName(name),
      storage: storageOf(code),
    }));
  }

  /** The fields of a class, base class first. A protected field is listed for each class below its own, and counts once. */
  levels(shape: Shape, isWanted?: KnownBase['isOwn']): Field[][] {
    const [storages, firsts] = [this.slots(shape), this.graph.twins.of(shape)];
    const lastTwins = new Map(firsts.map((first, slot) => [first, slot]));
    const levels = new Map<string, Field[]>([['', []]]);
    const baseAt = (slot: number): string => splitMember(shape.members[slot].name).base ?? '';
    for (const slot of shape.members.keys()) if (!levels.has(baseAt(slot))) levels.set(baseAt(slot), []);
    // A public field has no prefix, but is listed among those of its class: it is no lower than the protected one before it.
    let reached = '';
    shape.members.forEach(({ name }, slot) => {
      const declared = baseAt(lastTwins.get(firsts[slot]) ?? slot);
      const base = declared || reached;
      if (!baseAt(slot) && !isWanted) reached = base;
      if (firsts[slot] !== slot || isWanted?.(slot, base) === false) return;
      levels
        .get(base)
        ?.push(...(this.redesign.member?.(shape, slot) ?? [{ name: propertyName(name), storage: storages[slot] }]));
    });
    return [...levels.values()].reverse();
  }

  private resolve(type: TypeName, key: string): Storage {
    const { base, args } = type;
    if (primitiveNamed(base)) return primitiveStorage(primitiveNamed(base));
    if (base === NULLABLE && args.length === 1) return nullable(this.ofType(args[0]));
    // The runtime's structs are alike on all runtimes, and a stream may name one without holding any.
    const layout = measuredClass(base)?.struct;
    if (layout) return { kind: 'struct', fields: this.measuredFields(type), auto: layout === 'auto' };
    const shape = this.structShapes.get(key);
    if (!shape) return REFERENCE;
    const fields = this.levels(shape).flat();
    return isEnum(shape) ? fields[0].storage : { kind: 'struct', fields, auto: base.startsWith('System.ValueTuple`') };
  }

  private ofMember(member: DeclaredType, seenNull: boolean): Storage {
    if (member.primitive) return primitiveStorage(member.primitive);
    if (member.kind !== BinaryType.Class && member.kind !== BinaryType.SystemClass) return REFERENCE;
    const type = parseTypeName(member.typeName);
    const storage = this.ofType(type);
    // A Nullable that has a value is declared as the value's type.
    const isNullable = storage !== REFERENCE && type.base !== NULLABLE && (seenNull || primitiveNamed(member.typeName));
    return isNullable ? nullable(storage) : storage;
  }
}

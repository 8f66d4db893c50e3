import {
  type Field,
  nullable,
  primitiveStorage,
  REFERENCE,
  type Storage,
  TypeStorage,
} from '../../../dotnet/heap/storage';
import { primitiveNamed } from '../../../dotnet/primitives';
import { NULLABLE, parseTypeName, propertyName, typeKey, type TypeName } from '../../../dotnet/type-names';
import type { ObjectGraph } from '../data/graph';
import { splitMember } from '../data/twins';
import { BinaryType, type DeclaredType } from '../records/records';
import { isEnum, perShape, type Shape } from '../records/shapes';
import type { KnownBase } from './known-classes';

/** A change to the classes, whose effect on the heap is to be worked out. */
export interface Redesign {
  /** A class that becomes a struct. */
  asStruct?: Shape;
  /** What takes the place of a member. */
  member?(shape: Shape, slot: number): Field[] | undefined;
  /** What takes the place of a type argument in one of the runtime's structs. */
  argument?(owner: TypeName, position: number, storage: Storage): Storage | undefined;
}

/** Works out from the stream's clues which types are structs and what each field holds. */
export class StreamStorage extends TypeStorage {
  /** For each member of a class, or for the elements of an array. */
  readonly slots = perShape((shape) =>
    shape.kind === 'array'
      ? [this.ofType(parseTypeName(shape.element.typeName))]
      : shape.members.map((member, i) => this.ofMember(member, shape.nullIn[i] > 0)),
  );
  private readonly structShapes = new Map<string, Shape>();

  constructor(
    private readonly graph: ObjectGraph,
    private readonly redesign: Redesign = {},
  ) {
    super();
    for (const shape of graph.index.shapes.all) {
      if (shape.kind === 'class' && (shape.seenNested || isEnum(shape) || shape === redesign.asStruct))
        this.structShapes.set(typeKey(shape.type), shape);
    }
  }

  /**
   * The fields that each class of a hierarchy declares, base class first. The stream repeats a protected field for each
   * class below its own, and it counts once.
   */
  levels(shape: Shape, isWanted?: KnownBase['isOwn']): Field[][] {
    const storages = this.slots(shape);
    const firstTwins = this.graph.twins.of(shape);
    const lastTwins = new Map(firstTwins.map((first, slot) => [first, slot]));
    const prefixes = shape.members.map(({ name }) => splitMember(name).base ?? '');
    // By the name of the base class. The class itself is ''.
    const levels = new Map<string, Field[]>(['', ...prefixes].map((prefix) => [prefix, []]));
    // A public field never has a prefix. Members are listed from the derived class upwards, so it is taken to belong
    // to the class of the protected field before it.
    let currentClass = '';
    shape.members.forEach(({ name }, slot) => {
      const lastTwin = lastTwins.get(firstTwins[slot]) ?? slot;
      const declaringClass = prefixes[lastTwin] || currentClass;
      if (!prefixes[slot] && !isWanted) currentClass = declaringClass;
      if (firstTwins[slot] !== slot || isWanted?.(slot, declaringClass) === false) return;
      const fields = this.redesign.member?.(shape, slot) ?? [{ name: propertyName(name), storage: storages[slot] }];
      levels.get(declaringClass)?.push(...fields);
    });
    return [...levels.values()].reverse();
  }

  protected override argumentOf(owner: TypeName, position: number, storage: Storage): Storage | undefined {
    return this.redesign.argument?.(owner, position, storage);
  }

  protected ofOwnType({ base }: TypeName, key: string): Storage {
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

import { count } from '../../../bytes/format';
import type { DataType } from '../../../data/value';
import { Damage } from '../../../decode/problems';
import { Primitive, PRIMITIVE_WIDTHS } from '../../../dotnet/primitives';
import { parseTypeName, shortTypeName, simpleTypeName, type TypeName, wholeTypeName } from '../../../dotnet/type-names';
import { ANY_OBJECT, type ArrayHead, type ClassHead, type DeclaredType, type Member } from './records';

export type ShapeKind = 'stream' | 'string' | 'class' | 'array' | 'method' | 'external';

/** What all records of one class layout, or of one array type, have in common. */
export class Shape implements DataType {
  members: readonly Member[] = [];
  /** False where the stream gives no member types. */
  typed = true;
  library = '';
  element: DeclaredType = ANY_OBJECT;
  rank = 0;
  /** Bytes before the first value, in a record that spells the shape out. */
  headLength = 0;
  /** For each member, its type if it is written bare. */
  bare = new Uint8Array(0);
  isAllBare = false;
  /** All members are in one run. */
  isFixed = false;
  /** For each member, the bytes and the count of the fixed-width members that run from it. */
  runBytes = new Int32Array(0);
  runCount = new Int32Array(0);

  // What the index pass saw, since the stream declares neither structs nor nullable members.
  instances = 0;
  firstRecord = -1;
  /** A record of this shape stood inside another, as only a struct or enum does. */
  seenNested = false;
  /** For each member, whether it was ever null. */
  nullIn = new Uint8Array(0);

  private whole?: string;
  private short?: string;
  private simple?: string;
  private parsed?: TypeName;

  constructor(
    readonly number: number,
    readonly kind: ShapeKind,
    /** As written; an array is its element type plus brackets. */
    readonly name: string,
  ) {}

  /** The name, with what a writer has moved into the library's. */
  get wholeName(): string {
    return (this.whole ??= wholeTypeName(this.name, this.library));
  }

  get type(): TypeName {
    return (this.parsed ??= parseTypeName(this.wholeName));
  }

  get simpleName(): string {
    return (this.simple ??= simpleTypeName(this.wholeName));
  }

  get shortName(): string {
    return (this.short ??= shortTypeName(this.wholeName));
  }
}

/** Classes, array types and their members together. Real programs have thousands. */
const MAX_DESCRIPTIONS = 500_000;

/** Equal descriptions are one shape, however many streams repeat them. */
export class Shapes {
  readonly all: Shape[] = [];
  readonly stream = this.add('stream', 'Stream');
  readonly string = this.add('string', 'System.String');
  readonly method = this.add('method', 'Method message');
  readonly external = this.add('external', 'Cross-AppDomain value');
  private readonly byKey = new Map<string, Shape>();
  private descriptions = 0;

  ofClass(head: ClassHead, library: string, offset: number, headLength: number): Shape {
    const { name, members, typed } = head;
    const key = JSON.stringify([name, library, typed, headLength, members.map((m) => [m.name, m.kind, m.typeName])]);
    return this.intern(key, offset, 1 + members.length, () => {
      const shape = Object.assign(this.add('class', name), { members, typed, library, headLength });
      shape.bare = Uint8Array.from(members, (member) => member.primitive);
      shape.isAllBare = !shape.bare.includes(Primitive.None);
      shape.runBytes = new Int32Array(members.length + 1);
      shape.runCount = new Int32Array(members.length + 1);
      shape.nullIn = new Uint8Array(members.length);
      for (let i = members.length - 1; i >= 0; i--) {
        const width = PRIMITIVE_WIDTHS[members[i].primitive];
        // The index pass checks each DateTime, so a run stops there.
        if (width === 0 || members[i].primitive === Primitive.DateTime) continue;
        shape.runBytes[i] = width + shape.runBytes[i + 1];
        shape.runCount[i] = 1 + shape.runCount[i + 1];
      }
      shape.isFixed = shape.runCount[0] === members.length;
      return shape;
    });
  }

  ofArray({ element, lengths }: ArrayHead, offset: number, headLength: number): Shape {
    const rank = lengths.length;
    return this.intern(`${headLength} ${rank} ${element.kind} ${element.typeName}`, offset, 1, () =>
      Object.assign(this.add('array', `${element.typeName}[${','.repeat(rank - 1)}]`), { element, rank, headLength }),
    );
  }

  private intern(key: string, offset: number, descriptions: number, create: () => Shape): Shape {
    let shape = this.byKey.get(key);
    if (shape) return shape;
    if ((this.descriptions += descriptions) > MAX_DESCRIPTIONS) {
      throw new Damage(offset, `The file describes more than ${count(MAX_DESCRIPTIONS)} distinct types and members.`);
    }
    this.byKey.set(key, (shape = create()));
    return shape;
  }

  private add(kind: ShapeKind, name: string): Shape {
    const shape = new Shape(this.all.length, kind, name);
    this.all.push(shape);
    return shape;
  }
}

/** Remembers one result for each shape. */
export function perShape<T>(compute: (shape: Shape) => T): (shape: Shape) => T {
  const results: ({ value: T } | undefined)[] = [];
  return (shape) => (results[shape.number] ??= { value: compute(shape) }).value;
}

/** The width of each element of a primitive array whose elements are all the same size, else 0. */
export function packedWidth(shape: Shape): number {
  return shape.kind === 'array' ? PRIMITIVE_WIDTHS[shape.element.primitive] : 0;
}

export function isByteArray(shape: Shape): boolean {
  return shape.kind === 'array' && shape.element.primitive === Primitive.Byte;
}

/** A character beyond U+FFFF is two of an array's UTF-16 units. */
export function slotsFilledBy(holder: Shape, primitive: Primitive, length: number): number {
  return primitive === Primitive.Char && length === 4 && holder.kind === 'array' ? 2 : 1;
}

export function isEnum(shape: Shape): boolean {
  return shape.members.length === 1 && shape.members[0].name === 'value__';
}

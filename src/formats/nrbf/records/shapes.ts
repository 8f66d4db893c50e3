import { count } from '../../../bytes/format';
import type { DataType } from '../../../data/value';
import { Damage } from '../../../decode/problems';
import { Primitive, PRIMITIVE_WIDTHS } from '../../../dotnet/primitives';
import { parseTypeName, shortTypeName, simpleTypeName, type TypeName, wholeTypeName } from '../../../dotnet/type-names';
import { ANY_OBJECT, type ArrayHead, type ClassHead, type DeclaredType, type Member } from './records';

export type ShapeKind = 'stream' | 'string' | 'class' | 'array' | 'method' | 'external';

/** What all records with one class description, or of one array type, have in common. */
export class Shape implements DataType {
  members: readonly Member[] = [];
  /** False where the stream gives no member types. */
  typed = true;
  library = '';
  element: DeclaredType = ANY_OBJECT;
  rank = 0;
  /** Bytes before the first value, in a record that carries the full description. */
  headLength = 0;
  /** For each member, its primitive type if its value is written bare, with no record around it. */
  bare = new Uint8Array(0);
  isAllBare = false;
  /** All members are in one run, so the values of every record take the same number of bytes. */
  isFixed = false;
  /** A run is fixed-width members in a row, which can be skipped at once. For each member, the run that starts at it. */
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

  /** The name, with any part that a writer has put into the library's name instead: see `wholeTypeName`. */
  get wholeName(): string {
    this.whole ??= wholeTypeName(this.name, this.library);
    return this.whole;
  }

  get type(): TypeName {
    this.parsed ??= parseTypeName(this.wholeName);
    return this.parsed;
  }

  get simpleName(): string {
    this.simple ??= simpleTypeName(this.wholeName);
    return this.simple;
  }

  get shortName(): string {
    this.short ??= shortTypeName(this.wholeName);
    return this.short;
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
    const known = this.byKey.get(key);
    if (known) return known;
    this.descriptions += descriptions;
    if (this.descriptions > MAX_DESCRIPTIONS) {
      throw new Damage(offset, `The file describes more than ${count(MAX_DESCRIPTIONS)} distinct types and members.`);
    }
    const shape = create();
    this.byKey.set(key, shape);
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
  return (shape) => {
    let result = results[shape.number];
    if (!result) {
      result = { value: compute(shape) };
      results[shape.number] = result;
    }
    return result.value;
  };
}

/** The width of each element of a primitive array whose elements are all the same size, else 0. */
export function packedWidth(shape: Shape): number {
  return shape.kind === 'array' ? PRIMITIVE_WIDTHS[shape.element.primitive] : 0;
}

export function isByteArray(shape: Shape): boolean {
  return shape.kind === 'array' && shape.element.primitive === Primitive.Byte;
}

/** A Char of four bytes is beyond U+FFFF, so it fills two elements of a char[], whose units are UTF-16. */
export function slotsFilledBy(parent: Shape, primitive: Primitive, length: number): number {
  return primitive === Primitive.Char && length === 4 && parent.kind === 'array' ? 2 : 1;
}

export function isEnum(shape: Shape): boolean {
  return shape.members.length === 1 && shape.members[0].name === 'value__';
}

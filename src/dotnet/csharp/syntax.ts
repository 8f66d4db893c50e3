// What a C# file declares, as plain data that can pass between threads.

export interface Position {
  file: string;
  /** From 1. */
  line: number;
}

export interface NamePart {
  name: string;
  args: TypeSyntax[];
}

/** Keywords and tuples are the global names that they stand for. */
export type TypeSyntax =
  | { kind: 'name'; parts: NamePart[]; isGlobal?: boolean }
  | { kind: 'array'; element: TypeSyntax; rank: number }
  | { kind: 'nullable'; value: TypeSyntax };

/** `casts` are the types that it is cast to, the innermost first. */
export type Expression = Operand & { casts?: TypeSyntax[] };

type Operand =
  /** A whole number in decimal, or a bool as 0 or 1. The suffix is in lower case. */
  | { kind: 'number'; digits: string; suffix?: string }
  | { kind: 'text'; text: string }
  /** `nameof` gives all of its parts too. */
  | { kind: 'name' | 'nameof'; parts: string[] }
  | { kind: 'typeof'; type: TypeSyntax }
  | { kind: 'operation'; operator: string; operands: Expression[] }
  | { kind: 'other' };

export interface Attribute {
  /** Without its namespace and the suffix "Attribute". */
  name: string;
  args: { name?: string; value: Expression }[];
}

/** A member that is stored in each instance. A `captured` is a primary constructor's parameter that a method uses. */
export interface MemberSyntax extends Position {
  kind: 'field' | 'property' | 'parameter' | 'event' | 'captured';
  name: string;
  type: TypeSyntax;
  attributes: Attribute[];
  /** Of the field that stores it. A field that the compiler makes is private; `inherited` is protected or internal. */
  access: 'public' | 'inherited' | 'private';
  /** Its initializer has arguments or items. */
  startsSized?: boolean;
  /** For a `fixed` buffer. */
  fixedLength?: Expression;
}

export interface Using {
  target: TypeSyntax;
  alias?: string;
  isStatic?: boolean;
  /** The namespace in which it stands. */
  within: string;
}

/** Where a name is looked up. */
export interface Scope {
  namespace: string;
  usings: Using[];
}

/** One declaration. A partial type has several. */
export interface TypeDeclaration extends Position, Scope {
  kind: 'class' | 'struct' | 'enum' | 'interface' | 'delegate';
  name: string;
  /** As the runtime writes it, such as Game.Outer`1+Inner. */
  fullName: string;
  /** Those of the types around it come first. */
  parameters: { name: string; isStruct: boolean }[];
  modifiers: string[];
  attributes: Attribute[];
  bases: TypeSyntax[];
  members: MemberSyntax[];
  /** The names of all of its fields and properties, whether or not an instance stores them. */
  names: string[];
  /** An enum's values too, where no value means one more than the last. */
  constants: { name: string; type?: TypeSyntax; value?: Expression }[];
  /** Its text in the file, in UTF-16 units. */
  range: [start: number, end: number];
  /** Lines among its members that are not C#, and those that `#if` has left out. */
  brokenLines: number[];
  skippedLines: number[];
}

export interface SourceFile {
  file: string;
  firstLine: string;
  /** In the order in which they start. */
  types: TypeDeclaration[];
  globalUsings: Using[];
  /** Lines outside any type that are not C#. */
  brokenLines: number[];
}

export function globalName(fullName: string, args: TypeSyntax[] = []): TypeSyntax {
  const names = fullName.split('.');
  return {
    kind: 'name',
    isGlobal: true,
    parts: names.map((name, i) => ({ name, args: i === names.length - 1 ? args : [] })),
  };
}

export function partsIn(type: TypeSyntax): NamePart[] {
  return type.kind === 'name' ? type.parts : [];
}

export function attributeNamed(attributes: readonly Attribute[], name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name === name);
}

export function positionText({ file, line }: Position): string {
  return `${file}:${line}`;
}

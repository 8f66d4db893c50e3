// A description of a file that was written field by field. `csharp/source-layout.ts` makes one out of C# types.
import type { Encoding } from '../../bytes/encodings';
import type { DataType } from '../../data/value';
import type { Primitive } from '../../dotnet/primitives';

export interface Layout {
  root: Part;
  /** Where the root is declared. */
  where: string;
  /** Sentences on what is doubtful in the description, whatever the data. */
  doubts: string[];
  /** The attributes that mean nothing to ByteLens. */
  ignored: string[];
  /** Set while the description says that it is a guess. */
  isGuess: boolean;
}

export type Part = NumberPart | TextPart | OptionalPart | ListPart | ObjectPart | FaultPart;

interface Common {
  type: DataType;
  /** The bytes that each value takes; 0 where that varies. */
  width: number;
  /** The fewest bytes that a value can take. */
  minWidth: number;
  /** Some bit patterns are invalid for it, so the index pass must read each value instead of skipping it. */
  isChecked: boolean;
}

/** Any value without parts. With no `width` it is a 7-bit integer, or a char in UTF-8. */
export interface NumberPart extends Common {
  kind: 'number';
  primitive: Primitive | 'Guid';
  isBigEndian: boolean;
  /** Its 16 bits are a float. */
  isHalf?: boolean;
  /** Of a char. */
  encoding?: Encoding;
  enumeration?: { names: Map<bigint, string>; isFlags: boolean };
}

/** How many items or units of text there are. `given` is the value of its member's `count`. */
export type Length =
  { by: 'prefix'; part: NumberPart } | { by: 'number'; count: number } | { by: 'given' | 'end' | 'zero' };

export interface TextPart extends Common {
  kind: 'text';
  length: Length;
  encoding: Encoding;
  /** What the length counts. Characters are UTF-16 units. */
  unit: 'bytes' | 'chars';
  /** A zero follows, which the length leaves out. */
  isTerminated: boolean;
}

export interface OptionalPart extends Common {
  kind: 'optional';
  value: Part;
}

export interface ListPart extends Common {
  kind: 'list';
  length: Length;
  item: Part;
  /** The items of a map are objects of a key and a value. */
  shows: 'list' | 'map' | 'bytes';
}

export interface ObjectPart extends Common {
  kind: 'object';
  members: Member[];
  /** The members' names, made unique. */
  names: string[];
}

/** Something that cannot be read. The data is read as far as the first one that it reaches. */
export interface FaultPart extends Common {
  kind: 'fault';
  message: string;
}

export interface Member {
  name: string;
  part: Part;
  /** Its file and line. */
  where: string;
  condition?: Condition;
  count?: FieldReference;
}

/** A number that was read before: positions of members, from the same object or from the root. */
export interface FieldReference {
  name: string;
  isInRoot: boolean;
  path: number[];
}

/** With no range, the condition is true for any value but 0. */
export interface Condition extends FieldReference {
  range?: { min: number; max: number };
}

export function holds({ range }: Condition, value: number): boolean {
  return range ? value >= range.min && value <= range.max : value !== 0;
}

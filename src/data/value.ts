import type { ByteSource } from '../bytes/source';
import type { Place, Span } from '../bytes/span';
import type { StoredText } from '../bytes/stored-text';

/** What a file holds, whatever its format. Values are made when they are asked for, and then forgotten. */
export interface Data {
  readonly root: Value;
  /** What the root's wrapper calls it. */
  readonly rootName?: string;
  /** The bytes that all of it is read from. */
  readonly inputBytes: number;
  /** Where no container stands in two places: about as many as its items and characters, when it is written out. */
  readonly treeWeight?: number;
  /** Ids are below this. */
  readonly idCount: number;
  byId(id: number): Value;
  /** The id of the outermost value or backing array in which this byte is written, or NO_ID to look from the root. */
  ownerAt(layer: number, offset: number): number;
  /** The bytes that hold no value, and that a comparison must still notice. */
  leftovers(): Iterable<Span & { name: string }>;
}

export type Value = ScalarValue | TextValue | BytesValue | MissingValue | Container;
export type Container = ListValue | MapValue | ObjectValue;

export type Scalar = number | bigint | string | boolean | null;

/** For a value that nothing else can refer to. */
export const NO_ID = -1;

export interface DataType {
  /** As the file spells it. */
  readonly name: string;
  /** As a programmer would write it, with its namespace and without. */
  readonly shortName: string;
  readonly simpleName: string;
  /** It says how a value is stored, as "map" does, and not what it means. */
  readonly isStructural?: boolean;
}

/** What every value has. Its place is where it is written. */
export interface ValueBase extends Readonly<Place> {
  readonly id: number;
  readonly type: DataType;
  /** What it takes with all that it holds, where other values lie between its own. */
  readonly wholeBytes?: number;
  /** The bytes in its holder that lead to it, where it is written elsewhere. */
  readonly reference?: Span;
  /** The ids of what only stores its content, such as a list's array. */
  readonly backingIds?: readonly number[];
  /** Its holder does not say what type it is. */
  readonly isTagged?: boolean;
  /** A few words to show beside it. */
  readonly note?: string;
  /** For a known type, the members that it is stored as. */
  readonly raw?: () => Value;
  /** The same for a type so common, such as a list, that its members get no row. Only a path leads to them. */
  readonly origin?: { rawOf(id: number): Value | undefined };
}

/** `digits` is an exact number as text. A `word`, such as a GUID, is text that needs no quotes; so are times. */
export type ScalarForm = 'null' | 'flag' | 'integer' | 'float' | 'digits' | 'char' | 'word' | 'time' | 'duration';

export interface ScalarValue extends ValueBase {
  readonly kind: 'scalar';
  readonly form: ScalarForm;
  readonly value: Scalar;
  /** Those of its bytes that are not the value itself, such as a tag. */
  readonly framingBytes?: number;
  /** Of a time or a duration, in ticks of 100 ns: exact up to 2^53, and the nearest double beyond. */
  readonly ticks?: number;
  /** The ticks with every digit. For a time with an offset they are those on its own clock, where `ticks` is in UTC. */
  readonly exactTicks?: bigint;
  /** For a time with an offset: how far its clock is ahead of UTC. */
  readonly offsetMinutes?: number;
  /** Where `value` is slow to work out: the characters that could be written in that time. */
  readonly cost?: number;
}

export interface TextValue extends ValueBase {
  readonly kind: 'text';
  readonly content: string | StoredText;
}

export interface BytesValue extends ValueBase {
  readonly kind: 'bytes';
  readonly size: number;
  readonly source: () => ByteSource;
  /** Where the bytes lie in the value's layer, unless they have to be decoded. */
  readonly content?: Span;
  /** The bytes one by one. */
  readonly items?: () => ListValue;
  /** What to show, where that is not the bytes themselves. */
  readonly picture?: () => Picture | undefined;
}

export interface Picture {
  mime: string;
  data: Uint8Array;
}

export interface MissingValue extends ValueBase {
  readonly kind: 'missing';
  readonly reason: string;
}

interface Holder extends ValueBase {
  /** It holds only primitives: none has an id, or parts. */
  readonly isFlat?: boolean;
}

interface Sequence extends Holder {
  readonly count: number;
  /** Items that a damaged file declares and does not hold. */
  readonly lacking: number;
  /** The order is an accident of hashing. */
  readonly isUnordered?: boolean;
  /** The item that the byte at `offset` belongs to, or -1. */
  readonly indexAt: (offset: number) => number;
}

export interface Dimensions {
  lengths: number[];
  /** Absent where all are 0. */
  lowerBounds?: number[];
}

export interface ListValue extends Sequence {
  readonly kind: 'list';
  readonly at: (index: number) => Value;
  /** For a list that is not one row counted from 0. The last index varies fastest. */
  readonly dimensions?: Dimensions;
  /** Where all items are of one type and hold nothing of any size: their bytes together, so that none need be read. */
  readonly itemBytes?: () => number;
  /** How many nulls in a row start at a null: five bytes can stand for two billion. */
  readonly nullsFrom?: (index: number) => number;
  /** The members of its rows, where they are known without any row. */
  readonly columns?: readonly string[];
  /** It only gathers values that stand elsewhere in the data too. */
  readonly isDerived?: boolean;
  /** Its items look so alike that a comparison numbers every hundredth. */
  readonly needsNumbering?: boolean;
}

export interface Entry {
  key: Value;
  value: Value;
  /** The bytes of both, where they are written together. */
  pair?: Span;
}

export interface MapValue extends Sequence {
  readonly kind: 'map';
  readonly at: (index: number) => Entry;
  /** The entries are the parts of a file, under distinct names. Parts that are only `numbered` are documents of their own. */
  readonly parts?: 'named' | 'numbered';
}

export interface ObjectValue extends Holder {
  readonly kind: 'object';
  /** All different. Objects of one layout share the array; flat ones, only with their own type. */
  readonly names: readonly string[];
  at(index: number): Value;
  /** Where the file spells the names out in each object: their bytes. */
  readonly nameBytes?: number;
  /** For members that lie side by side: the one that the byte at `offset` belongs to, or -1. */
  readonly indexAt?: (offset: number) => number;
  /** What stands for the object in a row, in place of its members. */
  readonly brief?: () => string;
  /** The same in a comparison, for an object whose members say where it is. */
  readonly digest?: () => string;
}

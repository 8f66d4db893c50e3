import type { Span } from '../../../bytes/span';
import type { BytesValue, Value, ValueBase } from '../../../data/value';
import type { Problem } from '../../../decode/problems';
import type { Items, Pairs } from '../data/graph';
import type { Held } from '../data/held';
import type { Members } from '../data/members';

/** What a known type's reader may ask of the data around it. */
export interface Context {
  /** The common fields of the value to make. */
  head: ValueBase;
  of(held: Held): Value;
  collection(content: Items | Pairs): Value;
  bytes(content: Span, backingArray: number): BytesValue;
  /** The root object of a stream inside a `byte[]`. */
  nested(held?: Held): Members | undefined;
  idOf(record: number): number;
  /** Says why the object is not what its type should be. */
  mismatch(reason: string): undefined;
  /** For a problem that leaves the object readable. */
  report(problem: Problem): void;
  /** The object as its members, without a warning: for a valid object that the reader has no better form for. */
  asMembers(): Value;
  /** Caches what is slow to work out for this object. There is one cached result for each object. */
  once<T>(compute: () => T): T;
}

/** Absent for an object that is not what its type should be. It then shows as its members, and a warning says why. */
export type KnownReader = (members: Members, context: Context) => Value | undefined;

import type { Span } from '../../bytes/span';
import type { BytesValue, Value, Written } from '../../data/value';
import type { Items, Pairs } from '../graph';
import type { Held } from '../held';
import type { Members } from '../members';

/** What a known type's reader may ask of the data around it. */
export interface Context {
  /** The common fields of the value to make. */
  head: Written;
  of(held: Held): Value;
  collection(content: Items | Pairs): Value;
  bytes(content: Span, carrier: number): BytesValue;
  /** The root object of a stream inside a `byte[]`. */
  nested(held?: Held): Members | undefined;
  idOf(record: number): number;
  /** Keeps what is slow to work out for this object. */
  once<T>(compute: () => T): T;
}

/** Absent for an object that is not what its type should be: it then shows as its members. */
export type KnownReader = (members: Members, context: Context) => Value | undefined;

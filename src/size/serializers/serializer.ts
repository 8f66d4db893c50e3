import { encodeUtf8 } from '../../bytes/encodings';
import type { Container, ListValue, ObjectValue, ScalarValue, TextValue, Value } from '../../data/value';
import { primitiveNamed } from '../../dotnet/primitives';
import type { OtherFormat } from '../report';

export type Leaf = Exclude<Value, Container>;

/** The bytes that one library writes, from the leaves up. */
export interface Serializer extends Pick<OtherFormat, 'id' | 'name' | 'assumes'> {
  leaf(value: Leaf, doubts: Set<string>): number;
  /** What a member or an item of this size adds to its parent. */
  child(parent: ListValue | ObjectValue, position: number, value: Value, size: number, doubts: Set<string>): number;
  entry(key: Value, keySize: number, value: Value, valueSize: number, doubts: Set<string>): number;
  /** From the sum of what its children add. */
  whole(container: Container, children: number, doubts: Set<string>): number;
  /** For a serializer that writes the root differently from a value inside it. */
  root?(value: Value, size: number, doubts: Set<string>): number;
}

export function utf8Length({ content }: TextValue): number {
  return typeof content === 'string' ? encodeUtf8(content).length : content.length;
}

export const TICKS_PER_SECOND = 10_000_000n;
const TICKS_BEFORE_1970 = 621_355_968_000_000_000n;

/** The ticks of a duration, or of a time since 1970 on the writer's clock. */
export function unixTicks({ form, exactTicks = 0n }: ScalarValue): bigint {
  return form === 'time' ? exactTicks - TICKS_BEFORE_1970 : exactTicks;
}

/** The arrays that a rectangular one would nest as, itself among them. */
export function nestedArrays({ dimensions }: ListValue): number {
  let arrays = 1;
  let arraysAtLevel = 1;
  for (const length of dimensions?.lengths.slice(0, -1) ?? []) {
    arraysAtLevel *= length;
    arrays += arraysAtLevel;
  }
  return arrays;
}

/** An integer whose type is no primitive can only be an enum. */
export function isEnumValue(value: Value): boolean {
  return value.kind === 'scalar' && value.form === 'integer' && !primitiveNamed(value.type.name);
}

/** Serializers write these by their public properties. */
export const TUPLE = /^System\.((Value)?Tuple`\d|Collections\.Generic\.KeyValuePair`2)/;

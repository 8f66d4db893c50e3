import type { Bytes } from '../../../bytes/bytes';
import type { Span } from '../../../bytes/span';
import { isPlainNumber } from '../../../data/digits';
import {
  type DataType,
  NO_ID,
  type Scalar,
  type ScalarForm,
  type ScalarValue,
  type ValueBase,
} from '../../../data/value';
import { Primitive, PRIMITIVE_NAMES, primitiveTypeName } from '../../../dotnet/primitives';
import { dateTimeOffsetText, dateTimeText, ticksOf, timeSpanText } from '../../../dotnet/time';
import { dataType } from '../../../dotnet/type-names';
import { type HeldPrimitive, scalarOf } from './held';

/** A value that has no parts worth showing, without its place. */
export type Reading = Pick<ScalarValue, 'form' | 'value' | 'ticks' | 'exactTicks' | 'offsetMinutes' | 'note' | 'cost'>;

const FORMS: Partial<Record<Primitive, ScalarForm>> = {
  [Primitive.Null]: 'null',
  [Primitive.Boolean]: 'flag',
  [Primitive.Char]: 'char',
  [Primitive.Single]: 'float',
  [Primitive.Double]: 'float',
  [Primitive.DateTime]: 'time',
  [Primitive.TimeSpan]: 'duration',
};

export const PRIMITIVE_TYPES = PRIMITIVE_NAMES.map((_, primitive) => dataType(primitiveTypeName(primitive)));

const HIGH_WORD_UNIT = 2 ** 32;
/** [MS-NRBF] 2.1.1.5: a DateTime has its kind in the top 2 bits, and the upper of those says that it is local. */
const HIGH_WORD_TICKS = 0x3fffffff;
const LAST_BYTE_LOCAL = 0x80;
const TICKS_PER_MINUTE = 600_000_000n;
const LOCAL = 'local';

/** A primitive, read only when its value is asked for. There is one for each number in a file, so it is kept small. */
export class PrimitiveValue implements ScalarValue {
  readonly kind = 'scalar';
  /** Where a record stands for just this primitive, as an enum's does, the id, type and place become the record's. */
  id = NO_ID;
  type: DataType;
  offset: number;
  length: number;
  isTagged: boolean;
  reference?: Span = undefined;
  origin?: ScalarValue['origin'] = undefined;
  private cached?: Scalar = undefined;

  constructor(
    private readonly bytes: Bytes,
    readonly layer: number,
    private readonly held: HeldPrimitive,
  ) {
    this.type = PRIMITIVE_TYPES[held.primitive];
    this.offset = held.offset;
    this.length = held.length;
    this.isTagged = held.isBoxed ?? false;
  }

  get form(): ScalarForm {
    const { primitive } = this.held;
    if (primitive !== Primitive.Decimal) return FORMS[primitive] ?? 'integer';
    return isPlainNumber(String(this.value)) ? 'digits' : 'word';
  }

  get value(): Scalar {
    this.cached ??= scalarOf(this.bytes, this.held);
    return this.cached;
  }

  get ticks(): number | undefined {
    const { primitive, offset } = this.held;
    if (primitive !== Primitive.DateTime && primitive !== Primitive.TimeSpan) return undefined;
    const high = this.bytes.i32(offset + 4);
    return (primitive === Primitive.DateTime ? high & HIGH_WORD_TICKS : high) * HIGH_WORD_UNIT + this.bytes.u32(offset);
  }

  get exactTicks(): bigint | undefined {
    const { primitive, offset } = this.held;
    if (primitive === Primitive.DateTime) return ticksOf(this.bytes.u64(offset));
    return primitive === Primitive.TimeSpan ? BigInt.asIntN(64, this.bytes.u64(offset)) : undefined;
  }

  get note(): string | undefined {
    const { primitive, offset } = this.held;
    return primitive === Primitive.DateTime && this.bytes.u8(offset + 7) >= LAST_BYTE_LOCAL ? LOCAL : undefined;
  }
}

/** Keeps a reading's value unread until it is asked for. */
export function scalarFrom(head: ValueBase, reading: Reading): ScalarValue {
  const { form, ticks, exactTicks, offsetMinutes, note, cost } = reading;
  return {
    ...head,
    kind: 'scalar',
    isTagged: true,
    form,
    ticks,
    exactTicks,
    offsetMinutes,
    note,
    cost,
    get value() {
      return reading.value;
    },
  };
}

export function timeReading(dateData: bigint): Reading {
  const ticks = ticksOf(dateData);
  return {
    form: 'time',
    value: dateTimeText(dateData),
    ticks: Number(ticks),
    exactTicks: ticks,
    note: dateData >> 63n ? LOCAL : undefined,
  };
}

export function offsetTimeReading(utcDateData: bigint, offsetMinutes: number): Reading {
  const utcTicks = ticksOf(utcDateData);
  return {
    form: 'time',
    value: dateTimeOffsetText(utcDateData, offsetMinutes),
    ticks: Number(utcTicks),
    exactTicks: ticksOf(utcTicks + BigInt(offsetMinutes) * TICKS_PER_MINUTE),
    offsetMinutes,
  };
}

export function durationReading(ticks: bigint): Reading {
  return { form: 'duration', value: timeSpanText(ticks), ticks: Number(ticks), exactTicks: ticks };
}

export const word = (value: string): Reading => ({ form: 'word', value });
export const NULL_READING: Reading = { form: 'null', value: null };

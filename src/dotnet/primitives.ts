// .NET's primitive types.

/** The numbers are those of [MS-NRBF] 2.1.2.3. */
export const enum Primitive {
  None = 0,
  Boolean = 1,
  Byte = 2,
  Char = 3,
  Decimal = 5,
  Double = 6,
  Int16 = 7,
  Int32 = 8,
  Int64 = 9,
  SByte = 10,
  Single = 11,
  TimeSpan = 12,
  DateTime = 13,
  UInt16 = 14,
  UInt32 = 15,
  UInt64 = 16,
  Null = 17,
  String = 18,
}

// prettier-ignore
export const PRIMITIVE_NAMES: readonly (string | undefined)[] = [
  undefined, 'Boolean', 'Byte', 'Char', undefined, 'Decimal', 'Double', 'Int16', 'Int32', 'Int64', 'SByte', 'Single',
  'TimeSpan', 'DateTime', 'UInt16', 'UInt32', 'UInt64', 'Null', 'String',
];

/** Bytes as BinaryWriter writes them; 0 where the length varies. */
export const PRIMITIVE_WIDTHS = Uint8Array.of(0, 1, 1, 0, 0, 0, 8, 2, 4, 8, 1, 4, 8, 8, 2, 4, 8, 0, 0);

export function primitiveTypeName(type: Primitive): string {
  return `System.${PRIMITIVE_NAMES[type]}`;
}

const BY_TYPE_NAME = new Map(
  PRIMITIVE_NAMES.flatMap((_, type) => (isValuePrimitive(type) ? [[primitiveTypeName(type), type] as const] : [])),
);

export function primitiveNamed(typeName: string): Primitive {
  return BY_TYPE_NAME.get(typeName) ?? Primitive.None;
}

/** Null and String may stand only in method records. */
export function isValuePrimitive(type: number): boolean {
  return type < Primitive.Null && PRIMITIVE_NAMES[type] !== undefined;
}

const INTEGERS = PRIMITIVE_NAMES.map((name) => /Int|Byte/.test(name ?? ''));

export function isInteger(type: Primitive): boolean {
  return INTEGERS[type];
}

/** The most digits that a Decimal has after its point. */
export const MAX_DECIMAL_SCALE = 28;
/** In the fourth word of `Decimal.GetBits`, all but the sign (bit 31) and the scale (bits 16 to 23) must be zero. */
export const DECIMAL_RESERVED_BITS = 0x7f00_ffff;

export const BIG_INTEGER = 'System.Numerics.BigInteger';

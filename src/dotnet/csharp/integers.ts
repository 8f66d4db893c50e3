// Integer arithmetic as C# does it, by ECMA-334: literals (6.4.5.3), promotion (12.4.7) and shifts (12.11).
// A result that does not fit wraps around, as it does under `unchecked`.

export interface IntegerType {
  bits: number;
  isSigned: boolean;
}

export interface Integer {
  value: bigint;
  type: IntegerType;
}

export const INT: IntegerType = { bits: 32, isSigned: true };
const UINT: IntegerType = { bits: 32, isSigned: false };
const LONG: IntegerType = { bits: 64, isSigned: true };
const ULONG: IntegerType = { bits: 64, isSigned: false };

/** By full name. */
export const INTEGER_TYPES = new Map<string, IntegerType>([
  ['System.SByte', { bits: 8, isSigned: true }],
  ['System.Byte', { bits: 8, isSigned: false }],
  ['System.Int16', { bits: 16, isSigned: true }],
  ['System.UInt16', { bits: 16, isSigned: false }],
  ['System.Char', { bits: 16, isSigned: false }],
  ['System.Int32', INT],
  ['System.UInt32', UINT],
  ['System.Int64', LONG],
  ['System.UInt64', ULONG],
]);

const BINARY = new Map(
  Object.entries<(a: bigint, b: bigint) => bigint | undefined>({
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => (b === 0n ? undefined : a / b),
    '%': (a, b) => (b === 0n ? undefined : a % b),
    '|': (a, b) => a | b,
    '&': (a, b) => a & b,
    '^': (a, b) => a ^ b,
  }),
);

export function converted(value: bigint, type: IntegerType): Integer {
  return { value: type.isSigned ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value), type };
}

export function minValueOf(type: IntegerType): Integer {
  return converted(type.isSigned ? 1n << BigInt(type.bits - 1) : 0n, type);
}

export function maxValueOf(type: IntegerType): Integer {
  return converted(minValueOf(type).value - 1n, type);
}

/** A literal has the first type that its suffix allows and that holds it. */
export function literal(value: bigint, suffix = ''): Integer {
  const allowed = [INT, UINT, LONG].filter(
    ({ bits, isSigned }) => !(suffix.includes('u') && isSigned) && !(suffix.includes('l') && bits < 64),
  );
  return converted(value, allowed.find((type) => converted(value, type).value === value) ?? ULONG);
}

export function unary(operator: string, operand: Integer): Integer | undefined {
  const type = promoted(operand.type);
  if (operator === '+') return converted(operand.value, type);
  if (operator === '~') return converted(~operand.value, type);
  if (operator === '-') return converted(-operand.value, type.isSigned ? type : LONG);
  return undefined;
}

export function binary(operator: string, left: Integer, right: Integer): Integer | undefined {
  const shifted = promoted(left.type);
  const count = right.value & BigInt(shifted.bits - 1);
  if (operator === '<<') return converted(left.value << count, shifted);
  if (operator === '>>') return converted(left.value >> count, shifted);
  if (operator === '>>>') return converted(BigInt.asUintN(shifted.bits, left.value) >> count, shifted);
  const value = BINARY.get(operator)?.(left.value, right.value);
  return value === undefined ? undefined : converted(value, commonType([left, right]));
}

function promoted(type: IntegerType): IntegerType {
  return type.bits < INT.bits ? INT : type;
}

function commonType(operands: Integer[]): IntegerType {
  const widest = [ULONG, LONG, UINT].find((wide) => operands.some(({ type }) => type === wide)) ?? INT;
  // A constant int converts to uint unless it is negative.
  return widest === UINT && operands.some(({ value }) => value < 0n) ? LONG : widest;
}

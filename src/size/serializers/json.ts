import { isContainer } from '../../data/children';
import { eachTextPiece } from '../../data/text';
import type { ScalarValue } from '../../data/value';
import { isEnumValue, nestedArrays, type Serializer, TICKS_PER_SECOND, TUPLE } from './serializer';

const QUOTES = 2;
const ESCAPE = '\\u0000'.length;
const ZONE = '+00:00'.length;
/** By ASCII code. The default encoder also escapes what HTML gives a meaning. */
const WIDTHS = Uint8Array.from({ length: 128 }, (_, code, char = String.fromCharCode(code)) =>
  '\\\b\t\n\f\r'.includes(char) ? 2 : code < 32 || '"&\'+<>`\x7f'.includes(char) ? ESCAPE : 1,
);
/** From this many digits before the point, .NET writes an exponent. */
const PLAIN_DIGITS = { single: 9, double: 17 };
const SMALLEST_PLAIN_EXPONENT = -4;

function escapedLength(text: string): number {
  let length = 0;
  for (let i = 0; i < text.length; i++) length += WIDTHS[text.charCodeAt(i)] ?? ESCAPE;
  return length;
}

function floatLength(value: number, isSingle: boolean): number {
  const [mantissa, power] = Math.abs(value).toExponential().split('e');
  const [digits, exponent] = [mantissa.replace('.', '').length, Number(power)];
  const sign = value < 0 || Object.is(value, -0) ? 1 : 0;
  if (exponent < SMALLEST_PLAIN_EXPONENT || exponent >= PLAIN_DIGITS[isSingle ? 'single' : 'double'])
    return sign + mantissa.length + 'E+'.length + Math.max(2, power.length - 1);
  return sign + (exponent < 0 ? 1 - exponent + digits : digits > exponent + 1 ? digits + 1 : exponent + 1);
}

/** A time is written without the zeros at the end of its fraction, and without the point if no digit is left. */
function trimmedFromFraction(ticks: bigint): number {
  let fraction = Number(ticks % TICKS_PER_SECOND);
  if (fraction === 0) return '.0000000'.length;
  let zeros = 0;
  while (fraction % 10 === 0) {
    fraction /= 10;
    zeros++;
  }
  return zeros;
}

function scalarLength({ form, value, type, note, exactTicks = 0n }: ScalarValue, doubts: Set<string>): number {
  const spelled = String(value);
  if (form === 'float' && Number.isFinite(value)) return floatLength(Number(value), type.name === 'System.Single');
  if (form === 'float') doubts.add('NaN and infinities are counted as strings, which takes an option.');
  if (form === 'time') return QUOTES + spelled.length - trimmedFromFraction(exactTicks) + (note ? ZONE : 0);
  return form === 'null' || form === 'flag' || form === 'integer' || form === 'digits'
    ? spelled.length
    : QUOTES + escapedLength(spelled);
}

const nameLengths = new WeakMap<readonly string[], number>();
const COMMA = 1;

export const json: Serializer = {
  id: 'json',
  name: 'System.Text.Json',
  assumes: 'Default options with IncludeFields: no spaces, every member under its name, enums as numbers.',
  leaf(value, doubts) {
    if (value.kind === 'scalar') return scalarLength(value, doubts);
    if (value.kind !== 'text') return value.kind === 'bytes' ? QUOTES + 4 * Math.ceil(value.size / 3) : 'null'.length;
    let length = QUOTES;
    eachTextPiece(value, (piece) => (length += escapedLength(piece)));
    return length;
  },
  child: (_holder, _position, _value, size) => size + COMMA,
  entry(key, keySize, _value, valueSize, doubts) {
    if (isContainer(key)) doubts.add('Keys that are objects need a converter, and are counted as their JSON.');
    if (isEnumValue(key))
      doubts.add('An enum as a key is written by its name, which the stream lacks. It is counted as its number.');
    const isQuoted = key.kind !== 'scalar' || !['integer', 'digits', 'float', 'flag'].includes(key.form);
    return keySize + (isQuoted ? 0 : QUOTES) + ':'.length + valueSize + COMMA;
  },
  whole(container, children, doubts) {
    const arrays = container.kind === 'list' ? nestedArrays(container) : 1;
    if (arrays > 1) doubts.add('Rectangular arrays are counted as nested ones.');
    let names = 0;
    if (container.kind === 'object') {
      names =
        nameLengths.get(container.names) ??
        container.names.reduce(
          (sum, name) =>
            sum + QUOTES + escapedLength(TUPLE.test(container.type.name) ? name.replace('m_', '') : name) + ':'.length,
          0,
        );
      nameLengths.set(container.names, names);
    }
    return '[]'.length * arrays + names + Math.max(0, children - COMMA);
  },
};

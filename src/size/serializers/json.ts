// The size of data in System.Text.Json.
import { isContainer } from '../../data/children';
import { eachTextPiece } from '../../data/text';
import type { ObjectValue, ScalarForm, ScalarValue, TextValue } from '../../data/value';
import { isEnumValue, nestedArrays, type Serializer, TICKS_PER_SECOND, TUPLE } from './serializer';

const QUOTES = 2;
const COMMA = 1;
const ESCAPE = '\\u0000'.length;
const ZONE = '+00:00'.length;
/** The length of each ASCII character once it is escaped, by its code. */
const WIDTHS = Uint8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code);
  if ('\\\b\t\n\f\r'.includes(char)) return 2;
  // The default encoder also escapes the characters that have a meaning in HTML.
  return char < ' ' || '"&\'+<>`\x7f'.includes(char) ? ESCAPE : 1;
});
/** As a key, a value of these forms gets quotes that it would not have otherwise. */
const UNQUOTED_FORMS: ScalarForm[] = ['integer', 'digits', 'float', 'flag'];
/** .NET writes a float without an exponent where its power of ten is in this range. */
const MAX_PLAIN_EXPONENT = { single: 8, double: 16 };
const MIN_PLAIN_EXPONENT = -4;

function escapedLength(text: string): number {
  let length = 0;
  for (let i = 0; i < text.length; i++) length += WIDTHS[text.charCodeAt(i)] ?? ESCAPE;
  return length;
}

function floatLength(value: number, isSingle: boolean): number {
  const [mantissa, power] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '').length;
  const exponent = Number(power);
  const sign = value < 0 || Object.is(value, -0) ? 1 : 0;
  if (exponent < MIN_PLAIN_EXPONENT || exponent > MAX_PLAIN_EXPONENT[isSingle ? 'single' : 'double']) {
    // .NET pads the exponent to two digits. `power` starts with its sign.
    const exponentDigits = Math.max(2, power.length - 1);
    return sign + mantissa.length + 'E+'.length + exponentDigits;
  }
  if (exponent < 0) {
    const leadingZeros = -exponent - 1;
    return sign + '0.'.length + leadingZeros + digits;
  }
  const wholeDigits = exponent + 1;
  return sign + (digits > wholeDigits ? digits + '.'.length : wholeDigits);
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
  const text = String(value);
  if (form === 'float' && Number.isFinite(value)) return floatLength(Number(value), type.name === 'System.Single');
  if (form === 'float') doubts.add('NaN and infinities are counted as strings, which takes an option.');
  if (form === 'time') {
    // Only a local time has a note, and it is written with the machine's zone.
    const zone = note ? ZONE : 0;
    return QUOTES + text.length - trimmedFromFraction(exactTicks) + zone;
  }
  if (form === 'null' || form === 'flag' || form === 'integer' || form === 'digits') return text.length;
  return QUOTES + escapedLength(text);
}

function textLength(value: TextValue): number {
  let length = QUOTES;
  eachTextPiece(value, (piece) => {
    length += escapedLength(piece);
  });
  return length;
}

function base64Length(bytes: number): number {
  return 4 * Math.ceil(bytes / 3);
}

const namesLengths = new WeakMap<readonly string[], number>();

/** The names of an object's members, each with its quotes and its colon. */
function namesLength({ names, type }: ObjectValue): number {
  const cached = namesLengths.get(names);
  if (cached !== undefined) return cached;
  // A tuple's field m_Item1 is written as its property Item1.
  const written = TUPLE.test(type.name) ? names.map((name) => name.replace('m_', '')) : names;
  const length = written.reduce((sum, name) => sum + QUOTES + escapedLength(name) + ':'.length, 0);
  namesLengths.set(names, length);
  return length;
}

export const json: Serializer = {
  id: 'json',
  name: 'System.Text.Json',
  assumes: 'Default options with IncludeFields: no spaces, every member under its name, enums as numbers.',
  leaf(value, doubts) {
    if (value.kind === 'scalar') return scalarLength(value, doubts);
    if (value.kind === 'text') return textLength(value);
    return value.kind === 'bytes' ? QUOTES + base64Length(value.size) : 'null'.length;
  },
  child: (_parent, _position, _value, size) => size + COMMA,
  entry(key, keySize, _value, valueSize, doubts) {
    if (isContainer(key)) doubts.add('Keys that are objects need a converter, and are counted as their JSON.');
    if (isEnumValue(key))
      doubts.add('An enum as a key is written by its name, which the stream lacks. It is counted as its number.');
    const needsQuotes = key.kind === 'scalar' && UNQUOTED_FORMS.includes(key.form);
    return keySize + (needsQuotes ? QUOTES : 0) + ':'.length + valueSize + COMMA;
  },
  whole(container, children, doubts) {
    const arrays = container.kind === 'list' ? nestedArrays(container) : 1;
    if (arrays > 1) doubts.add('Rectangular arrays are counted as nested ones.');
    const names = container.kind === 'object' ? namesLength(container) : 0;
    // Each child was counted with a comma, and the last has none.
    return '[]'.length * arrays + names + Math.max(0, children - COMMA);
  },
};

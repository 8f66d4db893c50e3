// The forms of a length-prefixed string: each combination of a prefix, a unit, an encoding and a terminator.
import { type Encoding, ENCODING_NAMES, unitSize } from '../bytes/encodings';
import type { Span } from '../bytes/span';

/** In order of preference where several fit. Width 0 is BinaryWriter's 7-bit integer. */
const PREFIXES = [
  { name: '7bit', width: 0, littleEndian: true, title: '7-bit integer' },
  { name: 'u8', width: 1, littleEndian: true, title: '8-bit' },
  { name: 'u16be', width: 2, littleEndian: false, title: '16-bit big-endian' },
  { name: 'u16le', width: 2, littleEndian: true, title: '16-bit little-endian' },
  { name: 'u32le', width: 4, littleEndian: true, title: '32-bit little-endian' },
  { name: 'u32be', width: 4, littleEndian: false, title: '32-bit big-endian' },
] as const;

export interface Form {
  /** Prefix, unit, encoding and any terminator, such as `u32le-bytes-utf16le-nul`. */
  name: string;
  prefix: (typeof PREFIXES)[number];
  /** Characters are UTF-16 units, as .NET and Java count them. */
  unit: 'bytes' | 'chars';
  encoding: Encoding;
  terminated: boolean;
}

const ENCODINGS: Encoding[] = ['utf8', 'windows1252', 'utf16le', 'utf16be'];

function allForms(): Form[] {
  const forms: Form[] = [];
  for (const prefix of PREFIXES) {
    for (const encoding of ENCODINGS) {
      // In Windows-1252 a character is a byte, so the two units would be the same form.
      const units: Form['unit'][] = encoding === 'windows1252' ? ['bytes'] : ['bytes', 'chars'];
      for (const unit of units) {
        const name = `${prefix.name}-${unit}-${encoding}`;
        forms.push({ name, prefix, unit, encoding, terminated: false });
        forms.push({ name: `${name}-nul`, prefix, unit, encoding, terminated: true });
      }
    }
  }
  return forms;
}

/** BinaryWriter's form is the first, and each terminated form comes right after its twin without a terminator. */
export const FORMS: readonly Form[] = allForms();

export const WELL_KNOWN_FORMS: readonly [alias: string, form: string, writer: string][] = [
  ['binarywriter', '7bit-bytes-utf8', '.NET BinaryWriter'],
  ['java', 'u16be-bytes-utf8', 'Java writeUTF'],
  ['pascal', 'u8-bytes-windows1252', 'Pascal'],
  ['ucs2be', 'u16be-chars-utf16be', 'big-endian UCS-2'],
  ['bstr', 'u32le-bytes-utf16le-nul', 'BSTR'],
  ['clr', 'u32le-chars-utf16le-nul', 'CLR string'],
];

export function isWellKnown({ name }: Form): boolean {
  return WELL_KNOWN_FORMS.some(([, form]) => form === name);
}

export function formNamed(name: string): Form | undefined {
  const wanted = name.toLowerCase();
  const full = WELL_KNOWN_FORMS.find(([alias]) => alias === wanted)?.[1] ?? wanted;
  return FORMS.find((form) => form.name === full);
}

export function describeForm({ name, prefix, unit, encoding, terminated }: Form): string {
  const writer = WELL_KNOWN_FORMS.find(([, form]) => form === name)?.[2];
  const parts = `${prefix.title} count of ${unit === 'chars' ? 'characters' : 'bytes'}, ${ENCODING_NAMES[encoding]}`;
  return `${parts}${terminated ? ', zero-terminated' : ''}${writer ? ` (${writer})` : ''}`;
}

export function terminatorLength(form: Form): number {
  return form.terminated ? unitSize(form.encoding) : 0;
}

/**
 * The encoding to decode with. Java's modified UTF-8 is read as a superset of UTF-8, so it serves for every such form.
 */
export function readingEncoding(form: Form): Encoding {
  return form.encoding === 'utf8' ? 'javaUtf8' : form.encoding;
}

/** One way to read the bytes at an offset as a string. */
export interface StringReading extends Span {
  form: string;
  description: string;
  text: string;
  note?: string;
}

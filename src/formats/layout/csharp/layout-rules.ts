// What the attributes on a member say about how it is written.
import { type Encoding, unitSize } from '../../../bytes/encodings';
import { quote } from '../../../bytes/format';
import { formNamed } from '../../../decode/string-forms';
import type { Constants } from '../../../dotnet/csharp/constants';
import type { Context, SourceTypes } from '../../../dotnet/csharp/source-types';
import { type Attribute, attributeNamed, type Expression } from '../../../dotnet/csharp/syntax';
import { isInteger, Primitive, PRIMITIVE_WIDTHS, primitiveNamed, primitiveTypeName } from '../../../dotnet/primitives';
import { dataType } from '../../../dotnet/type-names';
import type { Condition, FieldReference, Length, NumberPart, ObjectPart, Part, TextPart } from '../layout';

export const LAYOUT_ATTRIBUTES = [
  'Count',
  'ToEnd',
  'If',
  'BigEndian',
  'SevenBit',
  'Form',
  'Encoding',
  'ZeroTerminated',
];
const TAKES_NO_ARGUMENT = ['ToEnd', 'SevenBit', 'ZeroTerminated'];
const HOW_TO_COMPARE = 'To compare, write [If(nameof(Version), AtLeast = 2)], or AtMost, or Is.';
const BOUNDS = ['Is', 'AtLeast', 'AtMost'];
/** Other tools' attributes that say where a member lies or how long it is. */
const FOREIGN_LAYOUT_ATTRIBUTE =
  /Offset|MarshalAs|InlineArray|Endian|^Field|^(Length|Size|Skip|Pad|Padding|Align|Order)$/;
const LENGTH_ATTRIBUTES = ['Count', 'ToEnd', 'SevenBit', 'Form', 'ZeroTerminated'];
const ENCODINGS: Encoding[] = ['utf8', 'utf16le', 'utf16be', 'windows1252', 'latin1'];
/** The type of a length prefix, by its width in bytes. Width 0 is the 7-bit integer. */
const PREFIX_TYPES = [Primitive.Int32, Primitive.Byte, Primitive.UInt16, Primitive.None, Primitive.UInt32];
/** The primitives for which some bit patterns are no valid value. */
const CHECKED = [Primitive.Boolean, Primitive.DateTime, Primitive.Decimal];
/** Bounds the work of looking for a misspelling. */
const MAX_COMPARED_LETTERS = 40;

/** The layout says something that cannot be followed. */
export class LayoutFault extends Error {}

/** What a type or a member hands down to all that is in it. */
export interface Style {
  isBigEndian: boolean;
  encoding: Encoding;
  /** The name of a string form. */
  form?: string;
}

/** What applies to a member's own value, and is not handed down. */
export interface Rules {
  length?: Length;
  isSevenBit?: boolean;
}

export function numberPart(
  primitive: NumberPart['primitive'],
  { isBigEndian, encoding }: Style,
  isSevenBit = false,
): NumberPart {
  const isUtf16Char = primitive === Primitive.Char && unitSize(encoding) === 2;
  const width = isSevenBit ? 0 : widthOf(primitive, encoding);
  return {
    kind: 'number',
    type: dataType(primitive === 'Guid' ? 'System.Guid' : primitiveTypeName(primitive)),
    width,
    minWidth: width || 1,
    isChecked: primitive !== 'Guid' && CHECKED.includes(primitive),
    primitive,
    isBigEndian: isUtf16Char ? encoding === 'utf16be' : isBigEndian,
    encoding: primitive === Primitive.Char ? encoding : undefined,
  };
}

/** 0 where it varies. */
function widthOf(primitive: NumberPart['primitive'], encoding: Encoding): number {
  if (primitive === 'Guid' || primitive === Primitive.Decimal) return 16;
  if (primitive === Primitive.Char && encoding !== 'utf8') return unitSize(encoding);
  return PRIMITIVE_WIDTHS[primitive];
}

export function textPart(style: Style, { length: given }: Rules): TextPart {
  const form = style.form === undefined ? undefined : formNamed(style.form);
  const { width = 0, littleEndian = true } = form?.prefix ?? {};
  const length = given ?? {
    by: 'prefix',
    part: numberPart(PREFIX_TYPES[width], { ...style, isBigEndian: !littleEndian }, width === 0),
  };
  const encoding = form?.encoding ?? style.encoding;
  // BinaryWriter counts bytes in any encoding. For UTF-16, a count that the layout gives is of 16-bit units.
  let unit = form?.unit ?? 'bytes';
  if (given) unit = unitSize(encoding) === 2 ? 'chars' : 'bytes';
  const fixed = length.by === 'number' ? length.count * unitSize(encoding) : 0;
  let minWidth = fixed;
  if (length.by === 'prefix') minWidth = length.part.minWidth;
  else if (length.by === 'zero') minWidth = 1;
  return {
    kind: 'text',
    type: dataType('System.String'),
    width: fixed,
    minWidth,
    isChecked: true,
    length,
    encoding,
    unit,
    isTerminated: given ? given.by === 'zero' : (form?.terminated ?? false),
  };
}

function checkArguments(attributes: readonly Attribute[]): void {
  for (const { name, args } of attributes) {
    if (!LAYOUT_ATTRIBUTES.includes(name)) continue;
    const given = name === 'If' ? args.filter((arg) => !BOUNDS.includes(arg.name ?? '')) : args;
    const maxArguments = TAKES_NO_ARGUMENT.includes(name) ? 0 : 1;
    if (given.length > maxArguments)
      throw new LayoutFault(
        name === 'If' ? HOW_TO_COMPARE : `[${name}] takes ${maxArguments === 0 ? 'no' : 'one'} argument.`,
      );
    if (attributeNamed(attributes, name)?.args !== args) throw new LayoutFault(`[${name}] stands twice.`);
  }
}

export function styleWith(outer: Style, attributes: readonly Attribute[]): Style {
  checkArguments(attributes);
  const textOf = (name: string): string | undefined => {
    const attribute = attributeNamed(attributes, name);
    const value = attribute?.args[0]?.value;
    if (attribute && value?.kind !== 'text') throw new LayoutFault(`[${name}] needs a name in quotes.`);
    return value?.kind === 'text' ? value.text : undefined;
  };
  const order = attributeNamed(attributes, 'BigEndian');
  const encodingName = textOf('Encoding');
  const form = textOf('Form');
  const encoding = ENCODINGS.find((one) => one === encodingName?.toLowerCase().replaceAll('-', ''));
  if (encodingName !== undefined && !encoding)
    throw new LayoutFault(`${quote(encodingName, 40)} is none of the encodings ${ENCODINGS.join(', ')}.`);
  if (form !== undefined && !formNamed(form))
    throw new LayoutFault(`${quote(form, 40)} is no string form. One is "u16le-bytes-utf8".`);
  const setting = order?.args[0]?.value;
  if (setting && setting.kind !== 'number') throw new LayoutFault('[BigEndian] takes true, false or nothing.');
  return {
    isBigEndian: order ? !(setting?.kind === 'number' && setting.digits === '0') : outer.isBigEndian,
    encoding: encoding ?? outer.encoding,
    form: form ?? (encoding ? undefined : outer.form),
  };
}

/** What the attributes of one member can refer to. */
export interface Surroundings {
  types: SourceTypes;
  constants: Constants;
  context: Context;
  /** The object that the member is in, and the layout's root. Each has only the members before this one. */
  parent: ObjectPart;
  root?: ObjectPart;
  isUnfinished(part: Part): boolean;
}

export function rulesOf(
  attributes: readonly Attribute[],
  style: Style,
  around: Surroundings,
): Rules & { count?: FieldReference } {
  const given = LENGTH_ATTRIBUTES.filter((name) => attributeNamed(attributes, name));
  if (given.length > 1) throw new LayoutFault(`[${given[0]}] and [${given[1]}] cannot both say how long it is.`);
  if (given[0] === 'ToEnd' || given[0] === 'ZeroTerminated')
    return { length: { by: given[0] === 'ToEnd' ? 'end' : 'zero' } };
  if (given[0] !== 'Count') return { isSevenBit: given[0] === 'SevenBit' };
  const value = attributeNamed(attributes, 'Count')?.args[0]?.value;
  if (value?.kind === 'typeof') {
    const primitive = primitiveNamed(around.types.resolve(value.type, around.context).base);
    if (!isInteger(primitive)) throw new LayoutFault('The type in [Count] must be an integer, such as typeof(ushort).');
    return { length: { by: 'prefix', part: numberPart(primitive, style) } };
  }
  const count = around.constants.valueOf(value, around.context);
  if (count === undefined) return { length: { by: 'given' }, count: fieldReferenceIn('Count', value, around) };
  if (count < 0n) throw new LayoutFault('[Count] is negative.');
  return { length: { by: 'number', count: Number(count) } };
}

export function conditionIn({ args }: Attribute, around: Surroundings): Condition {
  const [first, ...bounds] = args;
  if (first?.value.kind === 'operation') throw new LayoutFault(HOW_TO_COMPARE);
  const reference = fieldReferenceIn('If', first?.value, around);
  const range = { min: -Infinity, max: Infinity };
  for (const { name, value } of bounds) {
    const bound = around.constants.valueOf(value, around.context);
    if (bound === undefined || !Number.isSafeInteger(Number(bound)))
      throw new LayoutFault(`${name} needs a constant integer of up to 53 bits.`);
    if (name !== 'AtMost') range.min = Number(bound);
    if (name !== 'AtLeast') range.max = Number(bound);
  }
  return bounds.length > 0 ? { ...reference, range } : reference;
}

/** Whether an attribute that is ignored is a misspelling of a known one, or is meant to change how bytes are read. */
export function mayBeMeant(name: string): boolean {
  return FOREIGN_LAYOUT_ATTRIBUTE.test(name) || LAYOUT_ATTRIBUTES.some((known) => isMisspelling(name, known));
}

/** Sorted letters hide swaps. Leaving one out on either side also hides a letter that is missing, extra or wrong. */
function isMisspelling(name: string, known: string): boolean {
  const letters = (word: string): string => [...word.slice(0, MAX_COMPARED_LETTERS).toLowerCase()].sort().join('');
  const withOneLess = (word: string): string[] => [...letters(word)].map((_, i, all) => all.toSpliced(i, 1).join(''));
  const nameVariants = [letters(name), ...withOneLess(name)];
  const knownVariants = [letters(known), ...(known.length > 2 ? withOneLess(known) : [])];
  return knownVariants.some((variant) => nameVariants.includes(variant));
}

/** Resolves `nameof(Length)` or `nameof(Header.Length)`: in the member's own object first, and then in the root. */
function fieldReferenceIn(attribute: string, value: Expression | undefined, around: Surroundings): FieldReference {
  const names = dottedNameIn(value);
  if (!names)
    throw new LayoutFault(
      `[${attribute}] needs an earlier member, as in nameof(Length)${attribute === 'Count' ? ', or a number' : ''}.`,
    );
  const name = names.join('.');
  const { parent, root } = around;
  for (const start of root ? [parent, root] : [parent]) {
    const found = findMember(start, names, around);
    if (!found) continue;
    if (!isIntegerOrBool(found.part))
      throw new LayoutFault(`[${attribute}] names ${name}, which is neither an integer nor a bool.`);
    return { name, path: found.path, isInRoot: start !== parent };
  }
  throw new LayoutFault(`[${attribute}] names ${name}, and no such member is read before this one.`);
}

function dottedNameIn(value: Expression | undefined): string[] | undefined {
  if (value?.kind === 'text') return value.text.split('.');
  return value?.kind === 'name' || value?.kind === 'nameof' ? value.parts : undefined;
}

/** Follows member names down from `start`. The name of its own type may stand in front. */
function findMember(
  start: ObjectPart,
  names: string[],
  { isUnfinished }: Surroundings,
): { part: Part; path: number[] } | undefined {
  const startsWithTypeName =
    names.length > 1 && !start.names.includes(names[0]) && start.type.simpleName.split('.').at(-1) === names[0];
  const path: number[] = [];
  let part: Part = start;
  for (const step of names.slice(startsWithTypeName ? 1 : 0)) {
    if (part.kind !== 'object' || (path.length > 0 && isUnfinished(part))) return undefined;
    const position: number = part.members.findLastIndex((member) => member.name === step);
    if (position < 0) return undefined;
    path.push(position);
    part = part.members[position].part;
    if (part.kind === 'optional') part = part.value;
  }
  return { part, path };
}

function isIntegerOrBool(part: Part): boolean {
  if (part.kind !== 'number' || part.primitive === 'Guid' || part.isHalf) return false;
  return isInteger(part.primitive) || part.primitive === Primitive.Boolean;
}

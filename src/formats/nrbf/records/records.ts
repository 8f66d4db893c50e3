import { count, hex, plural } from '../../../bytes/format';
import { sevenBitWorking } from '../../../bytes/seven-bit';
import type { Fields } from '../../../decode/fields';
import type { Node } from '../../../decode/node';
import { Damage } from '../../../decode/problems';
import { itemCount, lengthPrefix } from '../../../dotnet/binary-reader';
import { isValuePrimitive, Primitive, PRIMITIVE_NAMES, primitiveTypeName } from '../../../dotnet/primitives';
import { propertyName, shortTypeName } from '../../../dotnet/type-names';
import { primitiveDetails, primitiveLength } from './primitives';
import { RECORDS, RecordType } from './record-types';

/** [MS-NRBF] 2.1.2.2 */
export const enum BinaryType {
  Primitive,
  String,
  Object,
  SystemClass,
  Class,
  ObjectArray,
  StringArray,
  PrimitiveArray,
}

// prettier-ignore
const BINARY_TYPES = ['Primitive', 'String', 'Object', 'SystemClass', 'Class', 'ObjectArray', 'StringArray', 'PrimitiveArray'];
/** [MS-NRBF] 2.4.1.1 */
const ARRAY_KINDS = ['Single', 'Jagged', 'Rectangular', 'SingleOffset', 'JaggedOffset', 'RectangularOffset'];
const FIRST_KIND_WITH_BOUNDS = ARRAY_KINDS.indexOf('SingleOffset');

const MAX_NAME_BYTES = 1 << 20;
/** The runtime's own limit. */
const MAX_RANK = 32;

export interface DeclaredType {
  kind: BinaryType;
  /** Set only where values are written bare, with no record around them. */
  primitive: Primitive;
  typeName: string;
  /** For a class outside the system library. */
  libraryId?: number;
}

export interface Member extends DeclaredType {
  name: string;
}

export interface ClassHead {
  id: number;
  name: string;
  members: Member[];
  /** False for records 2 and 3, which give no member types. */
  typed: boolean;
  libraryId?: number;
}

export interface ArrayHead {
  id: number;
  element: DeclaredType;
  lengths: number[];
  lowerBounds?: number[];
  /** The name of the array's kind, if that kind has one dimension and the rank is higher. */
  misnamed?: string;
}

export const ANY_OBJECT: DeclaredType = {
  kind: BinaryType.Object,
  primitive: Primitive.None,
  typeName: 'System.Object',
};
const ANY_STRING: DeclaredType = {
  kind: BinaryType.String,
  primitive: Primitive.None,
  typeName: 'System.String',
};

function barePrimitive(primitive: Primitive): DeclaredType {
  return { kind: BinaryType.Primitive, primitive, typeName: primitiveTypeName(primitive) };
}

const RECORD_DETAILS = RECORDS.map(([name, meaning], type) => ({ shown: `${type} ${name}`, meaning }));
const aboutRecordType = (type: number): Partial<Node> => RECORD_DETAILS[type];

export function recordType(f: Fields): RecordType {
  f.role = 'framing';
  f.need('the next record', 1);
  const type = f.bytes.u8(f.offset);
  if (type >= RECORDS.length)
    throw new Damage(f.offset, `A record should start here, but ${hex(type)} is no record type.`);
  return f.u8('RecordType', aboutRecordType);
}

/** [MS-NRBF] 2.6.1 */
export function serializationHeader(f: Fields): void {
  f.int32('RootId', 'The id of the object that was serialized; 0 for a method record with no array');
  f.int32('HeaderId', 'The id of the array of remoting headers; -1 or 0 for none');
  f.int32('MajorVersion', 'Always 1');
  f.int32('MinorVersion', 'Always 0');
}

/** [MS-NRBF] 2.6.2 */
export function binaryLibrary(f: Fields): { id: number; name: string } {
  f.role = 'typeMetadata';
  const id = f.int32('LibraryId', 'Later records name this library by this id');
  return { id, name: nameString(f, 'LibraryName') };
}

/** [MS-NRBF] 2.3.2.1 to 2.3.2.4 */
export function classWithMembers(f: Fields, type: RecordType): ClassHead {
  const typed = type >= RecordType.SystemClassWithMembersAndTypes;
  const { id, name, names } = f.group(
    'ClassInfo',
    () => classInfo(f),
    (info) => ({ shown: plural(info.names.length, 'member'), role: 'typeMetadata' }),
  );
  const types = typed ? f.group('MemberTypeInfo', () => memberTypeInfo(f, names)) : [];
  const members = names.map((member, i) => ({ name: member, ...(types[i] ?? ANY_OBJECT) }));
  const hasLibrary = type === RecordType.ClassWithMembers || type === RecordType.ClassWithMembersAndTypes;
  return { id, name, members, typed, libraryId: hasLibrary ? libraryId(f) : undefined };
}

/** [MS-NRBF] 2.3.1.1 */
function classInfo(f: Fields): { id: number; name: string; names: string[] } {
  const id = objectId(f);
  f.role = 'typeMetadata';
  const name = nameString(f, 'Name');
  const memberCount = itemCount(f, 'MemberCount');
  const names = f.group('MemberNames', () => Array.from({ length: memberCount }, (_, i) => nameString(f, `[${i}]`)));
  return { id, name, names };
}

/** [MS-NRBF] 2.3.1.2 */
function memberTypeInfo(f: Fields, names: string[]): DeclaredType[] {
  const label = (i: number): string => (f.quiet ? 'a member type' : propertyName(names[i]));
  const kinds = f.group('BinaryTypeEnums', () => names.map((_, i) => binaryType(f, label(i))));
  return f.group('AdditionalInfos', () => kinds.map((kind, i) => additionalInfo(f, label(i), kind)));
}

function binaryType(f: Fields, name: string): BinaryType {
  const kind = f.choice(name, BINARY_TYPES, 'How values are written: only a Primitive has no record around it');
  if (kind >= BINARY_TYPES.length) throw new Damage(f.offset - 1, `${hex(kind)} is no kind of member type.`);
  return kind;
}

function additionalInfo(f: Fields, name: string, kind: BinaryType): DeclaredType {
  const named = (typeName: string): DeclaredType => ({ kind, primitive: Primitive.None, typeName });
  switch (kind) {
    case BinaryType.Primitive:
      return barePrimitive(primitiveType(f, name));
    case BinaryType.PrimitiveArray:
      return named(`${primitiveTypeName(primitiveType(f, name))}[]`);
    case BinaryType.SystemClass:
      return named(nameString(f, name, asTypeName));
    case BinaryType.Class:
      return {
        kind,
        primitive: Primitive.None,
        ...f.group(
          name,
          () => classTypeInfo(f),
          ({ typeName }) => asTypeName(typeName),
        ),
      };
    case BinaryType.ObjectArray:
      return named('System.Object[]');
    case BinaryType.StringArray:
      return named('System.String[]');
    case BinaryType.String:
      return ANY_STRING;
    case BinaryType.Object:
      return ANY_OBJECT;
  }
}

/** [MS-NRBF] 2.1.1.8 */
function classTypeInfo(f: Fields): { typeName: string; libraryId: number } {
  return { typeName: nameString(f, 'TypeName'), libraryId: libraryId(f) };
}

/** [MS-NRBF] 2.3.2.5 */
export function classWithId(f: Fields): void {
  objectId(f);
  f.role = 'typeMetadata';
  f.int32('MetadataId', 'The id of the earlier object whose class description this one shares');
}

/** [MS-NRBF] 2.5.7 */
export function binaryObjectString(f: Fields): void {
  objectId(f);
  valueText(f);
}

/** [MS-NRBF] 2.4.3.1 */
export function binaryArray(f: Fields): ArrayHead {
  const id = objectId(f);
  f.role = 'framing';
  const kind = f.choice('BinaryArrayTypeEnum', ARRAY_KINDS, 'The Offset kinds carry lower bounds');
  if (kind >= ARRAY_KINDS.length) throw new Damage(f.offset - 1, `${hex(kind)} is no kind of array.`);
  const rank = f.int32('Rank', 'The number of dimensions');
  if (rank < 1 || rank > MAX_RANK) throw new Damage(f.offset - 4, `An array cannot have ${count(rank)} dimensions.`);
  const perDimension = (name: string, read: (name: string) => number): number[] =>
    f.group(
      name,
      () => Array.from({ length: rank }, (_, i) => read(`[${i}]`)),
      (all) => ({ shown: all.join(', ') }),
    );
  const lengths = perDimension('Lengths', (name) => arrayLength(f, name));
  const lowerBounds =
    kind >= FIRST_KIND_WITH_BOUNDS
      ? perDimension('LowerBounds', (name) => f.int32(name, 'The first index'))
      : undefined;
  f.role = 'typeMetadata';
  const misnamed = rank > 1 && !ARRAY_KINDS[kind].startsWith('Rectangular') ? ARRAY_KINDS[kind] : undefined;
  return {
    id,
    lengths,
    lowerBounds,
    misnamed,
    element: additionalInfo(f, 'AdditionalTypeInfo', binaryType(f, 'TypeEnum')),
  };
}

/** [MS-NRBF] 2.4.3.2 to 2.4.3.4 */
export function arraySingle(f: Fields, type: RecordType): ArrayHead {
  const id = objectId(f);
  f.role = 'framing';
  const lengths = [arrayLength(f, 'Length')];
  f.role = 'typeMetadata';
  if (type === RecordType.ArraySinglePrimitive) return { id, lengths, element: barePrimitive(primitiveType(f)) };
  return { id, lengths, element: type === RecordType.ArraySingleString ? ANY_STRING : ANY_OBJECT };
}

/** [MS-NRBF] 2.5.1 */
export function memberPrimitiveTyped(f: Fields): void {
  f.role = 'typeMetadata';
  primitiveValue(f, 'Value', primitiveType(f));
}

/** [MS-NRBF] 2.5.3 */
export function memberReference(f: Fields): void {
  f.role = 'references';
  f.int32('IdRef', 'The id of the object referred to');
}

/** [MS-NRBF] 2.5.5 and 2.5.6 */
export function nullCount(f: Fields, type: RecordType): number {
  const meaning = 'This many members or elements in a row are null';
  return type === RecordType.ObjectNullMultiple256 ? f.u8('NullCount', meaning) : f.int32('NullCount', meaning);
}

/** Records 18 to 20. Returns the object or library id, where the record has one. */
export function crossAppDomain(f: Fields, type: RecordType): number {
  let id = 0;
  if (type === RecordType.CrossAppDomainString) id = objectId(f);
  else if (type === RecordType.CrossAppDomainAssembly) id = libraryId(f);
  f.role = 'references';
  f.int32('Index', 'A position in a table that the writing process kept in memory');
  return id;
}

export function primitiveValue(f: Fields, name: string, type: Primitive): void {
  const { bytes, offset } = f;
  if (type === Primitive.Decimal || type === Primitive.String) {
    f.group(
      name,
      () => valueText(f),
      () => primitiveDetails(bytes, type, offset),
    );
  } else {
    f.leaf(name, primitiveLength(bytes, type, offset, f.end), () => primitiveDetails(bytes, type, offset));
  }
}

function objectId(f: Fields): number {
  f.role = 'references';
  const isNegative = f.left >= 4 && f.bytes.i32(f.offset) < 0;
  return f.int32(
    'ObjectId',
    isNegative ? 'A negative id: nothing can refer to this value' : 'References name this object by this id',
  );
}

function libraryId(f: Fields): number {
  f.role = 'typeMetadata';
  return f.int32('LibraryId', 'The id of the BinaryLibrary record that names the assembly');
}

function arrayLength(f: Fields, name: string): number {
  const length = f.int32(name, 'The number of elements');
  if (length < 0) throw new Damage(f.offset - 4, `An array cannot have ${count(length)} elements.`);
  return length;
}

function primitiveType(f: Fields, name = 'PrimitiveTypeEnum'): Primitive {
  const type = f.choice(name, PRIMITIVE_NAMES, 'The primitive type');
  if (!isValuePrimitive(type))
    throw new Damage(f.offset - 1, `${hex(type)} is no primitive type that a value can have.`);
  return type;
}

function textLength(f: Fields): number {
  const { value, width } = lengthPrefix(f.bytes, f.offset, f.end);
  f.leaf('Length', width, () => ({
    value,
    type: '7-bit integer',
    meaning: 'The length of the text in bytes: seven bits a byte, and a set top bit means that more follow',
    working: sevenBitWorking(f.bytes.slice(f.offset, width)),
  }));
  return value;
}

/** [MS-NRBF] 2.1.1.6, as data. Text that is cut short is shown as far as it goes. */
function valueText(f: Fields): void {
  f.role = 'framing';
  const length = textLength(f);
  f.role = 'payload';
  if (length > f.left && f.left > 0 && !f.quiet) f.longText('Text, cut short', f.left, 'utf8');
  else if (length > 0) f.longText('Text', length, 'utf8', 'As many bytes as the length before it says');
}

/** [MS-NRBF] 2.1.1.6, as the name of a type, member or library. */
function nameString(f: Fields, name: string, details = (value: string): Partial<Node> => ({ value })): string {
  const read = (): string => {
    const length = textLength(f);
    f.need('a name', length);
    if (length > MAX_NAME_BYTES)
      throw new Damage(f.offset, `A name of ${count(length)} bytes is over the limit of 1 MiB.`);
    return length > 0 ? f.text('Text', length, 'utf8') : '';
  };
  return f.group(name, read, details);
}

function asTypeName(value: string): Partial<Node> {
  return { value, shown: shortTypeName(value) };
}

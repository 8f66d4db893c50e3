// What BinaryFormatter would write for things that are not in the file.
import { encodeUtf8 } from '../../../bytes/encodings';
import { Primitive, PRIMITIVE_WIDTHS, primitiveNamed } from '../../../dotnet/primitives';
import { HEADER_LENGTH, HeadLength } from './record-heads';

const INT32 = 4;
/** The byte that says what kind of type a member or an element has. */
const TYPE_KIND = 1;
/** [MS-NRBF] 2.5.6: ObjectNullMultiple256 has one byte for its count. */
const MAX_FEW_NULLS = 255;
export const SYSTEM_LIBRARY = 'mscorlib, Version=4.0.0.0, Culture=neutral, PublicKeyToken=b77a5c561934e089';

/** The records that start and end every stream. */
export const STREAM_ENVELOPE = HEADER_LENGTH + HeadLength.MessageEnd;

/** [MS-NRBF] 2.1.1.6: a string of so many bytes, with its length before it at 7 bits a byte. */
export function prefixedCost(bytes: number): number {
  return bytes + Math.max(1, Math.ceil(Math.log2(bytes + 1) / 7));
}

export function textCost(text: string): number {
  return prefixedCost(encodeUtf8(text).length);
}

export function nullsCost(nulls: number): number {
  if (nulls === 0) return 0;
  if (nulls === 1) return HeadLength.Null;
  return nulls <= MAX_FEW_NULLS ? HeadLength.FewNulls : HeadLength.ManyNulls;
}

/** A class outside the system library is followed by the id of its own. */
function libraryCost(typeName: string): number {
  return typeName.startsWith('System.') ? 0 : INT32;
}

/** What declares a member's type, or an array's. */
export function typeCost(typeName: string): number {
  if (/^System\.(String|Object)(\[\])?$/.test(typeName)) return TYPE_KIND;
  if (primitiveNamed(typeName.replace(/\[\]$/, ''))) return TYPE_KIND + 1;
  return TYPE_KIND + textCost(typeName) + libraryCost(typeName);
}

export function memberCost(name: string, typeName: string): number {
  return textCost(name) + typeCost(typeName);
}

/** What the first record of a class takes beyond the head of each later one. */
export function descriptionCost(typeName: string, members: [name: string, typeName: string][]): number {
  const head = HeadLength.WithId + textCost(typeName) + INT32 + libraryCost(typeName);
  return members.reduce((sum, member) => sum + memberCost(...member), head) - HeadLength.ClassWithId;
}

/** The same for a class that is in the file. */
export function describedCost({ headLength }: { headLength: number }): number {
  return headLength - HeadLength.ClassWithId;
}

export function arrayHeadCost(elementType: string): number {
  if (/^System\.(String|Object)$/.test(elementType)) return HeadLength.SingleArray;
  return primitiveNamed(elementType)
    ? HeadLength.PrimitiveArray
    : HeadLength.BinaryArray + INT32 + typeCost(elementType);
}

export function nullableName(typeName: string, library = ''): string {
  return `System.Nullable\`1[[${typeName}, ${library || SYSTEM_LIBRARY}]]`;
}

/** A zero, written bare. A Decimal is the text "0", and a Char one byte. */
export function zeroCost(primitive: Primitive): number {
  return primitive === Primitive.Decimal ? textCost('0') : PRIMITIVE_WIDTHS[primitive] || 1;
}

import type { Fields } from '../../../decode/fields';
import { binaryMethod } from './methods';
import { RecordType } from './record-types';
import {
  arraySingle,
  binaryArray,
  binaryLibrary,
  binaryObjectString,
  classWithId,
  classWithMembers,
  crossAppDomain,
  memberPrimitiveTyped,
  memberReference,
  nullCount,
  recordType,
  serializationHeader,
} from './records';

const noFields = (): void => {};

/** By record type. */
const READERS: Record<RecordType, (f: Fields, type: RecordType) => unknown> = {
  [RecordType.SerializationHeader]: serializationHeader,
  [RecordType.ClassWithId]: classWithId,
  [RecordType.SystemClassWithMembers]: classWithMembers,
  [RecordType.ClassWithMembers]: classWithMembers,
  [RecordType.SystemClassWithMembersAndTypes]: classWithMembers,
  [RecordType.ClassWithMembersAndTypes]: classWithMembers,
  [RecordType.BinaryObjectString]: binaryObjectString,
  [RecordType.BinaryArray]: binaryArray,
  [RecordType.MemberPrimitiveTyped]: memberPrimitiveTyped,
  [RecordType.MemberReference]: memberReference,
  [RecordType.ObjectNull]: noFields,
  [RecordType.MessageEnd]: noFields,
  [RecordType.BinaryLibrary]: binaryLibrary,
  [RecordType.ObjectNullMultiple256]: nullCount,
  [RecordType.ObjectNullMultiple]: nullCount,
  [RecordType.ArraySinglePrimitive]: arraySingle,
  [RecordType.ArraySingleObject]: arraySingle,
  [RecordType.ArraySingleString]: arraySingle,
  [RecordType.CrossAppDomainMap]: crossAppDomain,
  [RecordType.CrossAppDomainString]: crossAppDomain,
  [RecordType.CrossAppDomainAssembly]: crossAppDomain,
  [RecordType.BinaryMethodCall]: binaryMethod,
  [RecordType.BinaryMethodReturn]: binaryMethod,
};

/** Reads any record up to the values of its members or elements. */
export function recordFields(f: Fields): void {
  const type = recordType(f);
  READERS[type](f, type);
}

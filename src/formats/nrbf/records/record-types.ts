/** [MS-NRBF] 2.1.2.1. Records 18 to 20 are not in it, but .NET reads them. */
export const enum RecordType {
  SerializationHeader = 0,
  ClassWithId = 1,
  SystemClassWithMembers = 2,
  ClassWithMembers = 3,
  SystemClassWithMembersAndTypes = 4,
  ClassWithMembersAndTypes = 5,
  BinaryObjectString = 6,
  BinaryArray = 7,
  MemberPrimitiveTyped = 8,
  MemberReference = 9,
  ObjectNull = 10,
  MessageEnd = 11,
  BinaryLibrary = 12,
  ObjectNullMultiple256 = 13,
  ObjectNullMultiple = 14,
  ArraySinglePrimitive = 15,
  ArraySingleObject = 16,
  ArraySingleString = 17,
  CrossAppDomainMap = 18,
  CrossAppDomainString = 19,
  CrossAppDomainAssembly = 20,
  BinaryMethodCall = 21,
  BinaryMethodReturn = 22,
}

export const RECORDS: readonly [name: string, meaning: string][] = [
  ['SerializationHeader', 'Starts a stream and names its root object'],
  ['ClassWithId', 'An object whose class an earlier record has described'],
  ['SystemClassWithMembers', 'An object of a .NET class, with member names but no types'],
  ['ClassWithMembers', 'An object, with member names but no types'],
  ['SystemClassWithMembersAndTypes', 'The first object of a .NET class, with the class description'],
  ['ClassWithMembersAndTypes', 'The first object of a class, with the class description'],
  ['BinaryObjectString', 'A string, with an id so that others can refer to it'],
  ['BinaryArray', 'An array of any element type, rank and bounds'],
  ['MemberPrimitiveTyped', 'A boxed or nullable primitive, with its type'],
  ['MemberReference', 'Points at an object that is stored elsewhere in the stream'],
  ['ObjectNull', 'One null'],
  ['MessageEnd', 'Ends the stream'],
  ['BinaryLibrary', 'Names an assembly for later records'],
  ['ObjectNullMultiple256', 'A run of up to 255 nulls'],
  ['ObjectNullMultiple', 'A long run of nulls'],
  ['ArraySinglePrimitive', 'An array of primitives, packed end to end'],
  ['ArraySingleObject', 'An array of objects'],
  ['ArraySingleString', 'An array of strings'],
  ['CrossAppDomainMap', 'A class description that stayed in the memory of the writing process'],
  ['CrossAppDomainString', 'A string that stayed in the memory of the writing process'],
  ['CrossAppDomainAssembly', 'An assembly name that stayed in the memory of the writing process'],
  ['BinaryMethodCall', 'A remote method call'],
  ['BinaryMethodReturn', 'The result of a remote method call'],
];

export const HEADER_LENGTH = 17;

/** The bytes of a record before its values, its text, or the fields whose number varies. */
export const enum Head {
  /** The record's type and one Int32: an id, or a count of nulls. */
  WithId = 5,
  Reference = WithId,
  String = WithId,
  Library = WithId,
  ManyNulls = WithId,
  /** The type alone, or with one more byte. */
  Null = 1,
  MessageEnd = Null,
  FewNulls = Null + 1,
  Boxed = Null + 1,
  ClassWithId = WithId + 4,
  CrossAppDomainAssembly = WithId + 4,
  /** An array of objects or strings. One of primitives adds their type. */
  SingleArray = WithId + 4,
  PrimitiveArray = SingleArray + 1,
  /** Up to its lengths. */
  BinaryArray = WithId + 1 + 4,
}

// The fixed parts of BinaryFormatter's records, by [MS-NRBF] 2.3 to 2.6. The decoder's fast loops use them too.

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

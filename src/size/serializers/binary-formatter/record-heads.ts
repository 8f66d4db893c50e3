// The fixed parts of BinaryFormatter's records, by [MS-NRBF] 2.3 to 2.6. The decoder's fast loops use them too.

export const HEADER_LENGTH = 17;

/** The bytes of a record before its values, its text, or the fields whose number varies. */
export const enum HeadLength {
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
  /** The type, the object's id, and the id of the record that describes its class. */
  ClassWithId = WithId + 4,
  /** The type and two ids. */
  CrossAppDomainAssembly = WithId + 4,
  /** The type, the id and the length of an array of objects or strings. One of primitives adds their type. */
  SingleArray = WithId + 4,
  PrimitiveArray = SingleArray + 1,
  /** The type, the id, the kind of array and its rank. The lengths follow. */
  BinaryArray = WithId + 1 + 4,
}

/** The file name of the declarations below. No real file has it. */
export const LIBRARY_FILE = '';

/** The last item of the longest tuple is `Rest`, another tuple. */
const MAX_TUPLE_ITEMS = 8;
const MAX_DELEGATE_PARAMETERS = 8;

const numbered = (length: number, each: (number: number) => string): string[] =>
  Array.from({ length }, (_, i) => each(i + 1));
const parameters = (length: number): string => (length > 0 ? `<${numbered(length, (n) => `T${n}`).join()}>` : '');

function tuples(head: string, field: (number: number) => string): string {
  return numbered(
    MAX_TUPLE_ITEMS,
    (n) => `[Serializable] ${head}${parameters(n)} { ${numbered(n, field).join(' ')} }`,
  ).join('\n');
}

/**
 * The types of .NET and Unity that source may name. The fields are those that BinaryFormatter writes. Where a type is in
 * `heap/measured`, its layout comes from there, and what a collection holds is in `heap/grown-collections.ts`.
 */
export const LIBRARY_SOURCE = `
namespace System {
  [Serializable] class Object {} class String {}
  struct Boolean {} struct Char {} struct Byte {} struct SByte {} struct Int16 {} struct UInt16 {} struct Int32 {} struct UInt32 {}
  struct Int64 {} struct UInt64 {} struct Single {} struct Double {} struct Decimal {} struct DateTime {} struct TimeSpan {}
  [Serializable] struct IntPtr { long value; } [Serializable] struct UIntPtr { ulong value; } struct Nullable<T> {}
  [Serializable] struct Guid { int _a; short _b, _c; byte _d, _e, _f, _g, _h, _i, _j, _k; }
  [Serializable] struct DateTimeOffset { DateTime DateTime; short OffsetMinutes; }
  struct DateOnly { int DayNumber; } struct TimeOnly { long Ticks; } struct Half { ushort Bits; }
  [Serializable] class Version { int _Major, _Minor, _Build, _Revision; }
  [Serializable] struct ArraySegment<T> { T[] _array; int _offset, _count; }
  struct Memory<T> { T[] _object; int _index, _length; } struct ReadOnlyMemory<T> { T[] _object; int _index, _length; }
  [Serializable] class EventArgs {} [Serializable] class Attribute {}
  enum DayOfWeek { Sunday, Monday, Tuesday, Wednesday, Thursday, Friday, Saturday } enum DateTimeKind { Unspecified, Utc, Local }
  ${tuples('struct ValueTuple', (n) => `public T${n} ${n < MAX_TUPLE_ITEMS ? `Item${n}` : 'Rest'};`)}
  ${tuples('class Tuple', (n) => `T${n} m_${n < MAX_TUPLE_ITEMS ? `Item${n}` : 'Rest'};`)}
  ${numbered(MAX_DELEGATE_PARAMETERS + 1, (n) => `delegate void Action${parameters(n - 1)}(); delegate void Func${parameters(n)}();`).join(' ')}
  delegate void EventHandler(); delegate void EventHandler<T>(); delegate void Predicate<T>(); delegate void Comparison<T>(); delegate void Delegate();
}
namespace System.Text { [Serializable] class StringBuilder {} }
namespace System.ComponentModel { delegate void PropertyChangedEventHandler(); }
namespace System.Collections { [Serializable] class ArrayList {} [Serializable] class Hashtable {} }
namespace System.Collections.Concurrent { class ConcurrentDictionary<K, V> {} }
namespace System.Collections.ObjectModel {
  [Serializable] class Collection<T> {} [Serializable] class ReadOnlyCollection<T> {} [Serializable] class ObservableCollection<T> {}
}
namespace System.Collections.Generic {
  [Serializable] struct KeyValuePair<K, V> { K key; V value; }
  ${['List', 'Queue', 'Stack', 'HashSet', 'SortedSet', 'LinkedList'].map((name) => `[Serializable] class ${name}<T> {}`).join(' ')}
  ${['Dictionary', 'SortedList', 'SortedDictionary'].map((name) => `[Serializable] class ${name}<K, V> {}`).join(' ')}
  interface IEnumerable<T> {} interface ICollection<T> {} interface IList<T> {} interface IReadOnlyCollection<T> {} interface IReadOnlyList<T> {}
  interface ISet<T> {} interface IReadOnlySet<T> {} interface IDictionary<K, V> {} interface IReadOnlyDictionary<K, V> {}
}
namespace System.Numerics {
  struct Vector2 { float X, Y; } struct Vector3 { float X, Y, Z; } struct Vector4 { float X, Y, Z, W; } struct Quaternion { float X, Y, Z, W; }
  struct Matrix4x4 { Vector4 X, Y, Z, W; }
  [Serializable] struct Complex { double m_real, m_imaginary; }
}
namespace System.Drawing {
  [Serializable] struct Point { int x, y; } [Serializable] struct PointF { float x, y; } [Serializable] struct Size { int width, height; }
  [Serializable] struct SizeF { float width, height; } [Serializable] struct Rectangle { int x, y, width, height; }
  [Serializable] struct RectangleF { float x, y, width, height; }
}
namespace UnityEngine {
  struct Vector2 { float x, y; } struct Vector3 { float x, y, z; } struct Vector4 { float x, y, z, w; } struct Quaternion { float x, y, z, w; }
  struct Vector2Int { int x, y; } struct Vector3Int { int x, y, z; } struct Rect { float x, y, width, height; }
  struct Bounds { Vector3 m_Center, m_Extents; } struct LayerMask { int m_Mask; } struct Matrix4x4 { Vector4 c0, c1, c2, c3; }
  struct Color { float r, g, b, a; } struct Color32 { byte r, g, b, a; }
}
namespace Advised { [Serializable] struct Slice { int Offset, Length; } }
`;

using System.Runtime.Serialization;

enum Small : byte { A, B = 200 }
enum Wide : long { A, B }
enum Colour { Red, Green, Blue }

[Serializable] class Empty;
[Serializable] class Point { public int X, Y; }
[Serializable] struct Rgb { public byte R, G, B; }
[Serializable] struct Padded { public byte A; public long B; public byte C; }
[Serializable] struct Dated { public byte A; public DateTime When; public byte C; }
[Serializable] struct Named { public byte A; public string Name; public short B; }
[Serializable] struct Nested { public Rgb Colour; public Padded Inner; public bool Flag; }
[Serializable] struct EmptyStruct;
[Serializable] class Mixed { public byte A; public long B; public bool C; public string D; public short E; public double F; public char G; public float H; }
[Serializable] class WithStructs { public Rgb A; public byte B; public Rgb C; public Padded D; public EmptyStruct E; }
[Serializable] class WithBuiltIns { public Guid Id; public decimal Price; public DateTime When; public TimeSpan For; public DateTimeOffset At; public byte Flag; }
[Serializable] class WithEnums { public Small A; public Wide B; public Colour C; public Small D; }
[Serializable] class Flags { public bool? A, B, C; }
[Serializable] class Nullables { public int? A; public long? B; public Guid? C; public decimal? D; public DateTime? E; public Rgb? F; public Colour? G; }
[Serializable] class Grandparent { byte a = 1; protected int Shared = 2; }
[Serializable] class Parent : Grandparent { long b = 3; byte c = 4; }
[Serializable] class Child : Parent { short d = 5; string e = "e"; public byte F; }
[Serializable] class Properties { public int Id { get; set; } public string Name { get; set; } public bool Active { get; set; } }
[Serializable] class Link { public Link Next, Previous; public int Value; }
[Serializable] class Tree { public Tree Left, Right; public object Payload; }
[Serializable] class Holder<T> { public T Value; public byte Tag; }
[Serializable] class Person { public string Name; public List<string> Tags; public Dictionary<string, int> Stats; public Person Friend; }

[Serializable] class Inventory : List<int>;

[Serializable]
class Scores : Dictionary<string, long>
{
    public Scores() { }
    Scores(SerializationInfo info, StreamingContext context) : base(info, context) { }
}

// What a stream cannot reveal.
[Serializable] class WithCache { public int Id; [NonSerialized] long hits, misses; }

[Serializable]
class SelfWritten : ISerializable
{
    long packed;
    public SelfWritten() { }
    SelfWritten(SerializationInfo info, StreamingContext context) => packed = long.Parse(info.GetString("Text"));
    public void GetObjectData(SerializationInfo info, StreamingContext context) => info.AddValue("Text", packed.ToString());
}

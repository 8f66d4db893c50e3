using System;
using System.Collections;
using System.Collections.Generic;
using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.ComponentModel;
using System.Data;
using System.Drawing;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Net;
using System.Runtime.Serialization;
using System.Text;

[Serializable] class Bag : CollectionBase { public void Add(object item) => List.Add(item); }
[Serializable] class Frozen : ReadOnlyCollectionBase { public void Add(object item) => InnerList.Add(item); }
[Serializable] class Lookup : DictionaryBase { public void Add(object key, object value) => Dictionary.Add(key, value); }
[Serializable] class ByFirstLetter : KeyedCollection<char, string> { protected override char GetKeyForItem(string item) => item[0]; }
[Serializable] class Bound : BindingList<int> { }
[Serializable] class Watched : ObservableCollection<string> { }
[Serializable] class Playlist : List<string> { public int Version = 7; }
[Serializable] class Revisions : Collection<string> { public string version = "second"; }
[Serializable] class Shelf : BindingList<int> { public string Room = "attic"; }
[Serializable] class Counts : Dictionary<string, int>
{
    public Counts() { }
    public int version = 3;
    protected Counts(SerializationInfo info, StreamingContext context) : base(info, context) { }
    public override void GetObjectData(SerializationInfo info, StreamingContext context)
    {
        base.GetObjectData(info, context);
        info.AddValue("version", version);
    }
}
[Serializable] class Creature { protected int hp = 5; protected Point home = new Point(1, 2); string tag = "base"; public string Name { get; set; } = "Ada"; }
[Serializable] class Beast : Creature { protected string sound = "growl"; }
[Serializable] class Wolf : Beast { public int Pack = 9; }
[Serializable] class Root { int depth = 1; protected int hp = 1; }
[Serializable] class Stem : Root { int depth = 1; }
[Serializable] class Leaf : Stem { new int hp = 2; }
[Serializable] class Envelope { public byte[] Letter; public object Stamp; }

static class Values
{
    public static IEnumerable<object> All()
    {
        yield return new Bag { "a", 1 };
        yield return new Bag();
        yield return new Frozen { "a", 1 };
        yield return new Lookup { { "a", 1 } };
        yield return new ByFirstLetter { "ant", "bee" };
        yield return new BindingList<string> { "a", "b" };
        yield return new Bound { 1, 2 };
        yield return new Watched { "a" };
        yield return new Playlist { "a", "b" };
        yield return new Revisions { "a" };
        yield return new Shelf { 4 };
        yield return new Counts { { "a", 1 } };
        yield return new Wolf();
        yield return new Leaf();
        var pair = new ArrayList { 1, 2 };
        yield return new object[] { ArrayList.ReadOnly(pair), ArrayList.FixedSize(pair), ArrayList.Synchronized(pair), ArrayList.Adapter(new[] { 3 }) }
            .Where(one => one.GetType().IsSerializable).ToArray();
        yield return new object[] { Queue.Synchronized(new Queue(pair)), Stack.Synchronized(new Stack(pair)), SortedList.Synchronized(new SortedList { { "a", 1 } }) }
            .Where(one => one.GetType().IsSerializable).ToArray();
        yield return Table("Arrays", "Numbers,Words,Letters,Day", new object[] { new[] { 1, 2 }, new[] { "a<", null, "" }, new[] { 'x' }, DayOfWeek.Friday },
            new object[] { new int[0], DBNull.Value, new char[0], DayOfWeek.Sunday });
        yield return new ListDictionary { { "a", 1 }, { "b", null } };
        yield return new ListDictionary();
        yield return new HybridDictionary();
        yield return new HybridDictionary { { "a", 1 } };
        var large = new HybridDictionary();
        for (var i = 0; i < 12; i++) large.Add(i, i * i);
        yield return large;
        yield return new NameValueCollection { { "a", "1" }, { "a", "2" }, { "b", "3" }, { "none", null } };
        yield return new NameValueCollection();
        yield return new BitArray(Enumerable.Range(0, 70).Select(i => i % 3 == 0).ToArray());
        yield return new StringBuilder("one", 4).Append(" and two");
        yield return new StringBuilder();
        yield return new Uri("https://example.org/a?b=c");
        yield return new Uri("../up", UriKind.Relative);
        foreach (var address in "192.0.2.130 2001:db8::1:0:0:1 ::1 :: fe80::1%4 ::ffff:192.0.2.1 1:0:2:3:4:5:6:7".Split(' '))
            yield return IPAddress.Parse(address);
        yield return new CultureInfo("de-DE");
        yield return CultureInfo.InvariantCulture;
        yield return typeof(Uri);
        yield return typeof(Wolf);
        yield return new[] { typeof(int[]), typeof(List<int>), typeof(Dictionary<string, int[]>[,]) };
        yield return new object[] { DBNull.Value };
        yield return Enum.GetValues(typeof(KnownColor)).Cast<KnownColor>().Select(Color.FromKnownColor).ToArray();
        yield return new[] { Color.FromArgb(1, 2, 3, 4), Color.FromName("Dusk"), Color.Empty };
        yield return new MemoryStream(new byte[] { 1, 2, 3, 4, 5 }, 1, 3);
        var written = new MemoryStream();
        written.WriteByte(9);
        yield return written;
        var inner = Program.Serialize(new Envelope { Letter = Program.Serialize(new List<int> { 1, 2 }), Stamp = "inner" });
        yield return new Envelope { Letter = inner, Stamp = inner.Take(30).ToArray() };
        var bounded = Array.CreateInstance(typeof(int), new[] { 2, 2 }, new[] { 1, -1 });
        bounded.SetValue(7, 2, -1);
        yield return bounded;
        foreach (var format in new[] { SerializationFormat.Xml, SerializationFormat.Binary })
        {
            foreach (var table in new[] { EveryType(), EveryState(), Mapped(), new DataTable("Bare"), EveryState().Clone() })
            {
                table.RemotingFormat = format;
                // The binary form cannot write the restriction that a Char or a MaxLength brings.
                foreach (var column in table.Columns.Cast<DataColumn>().Where(one => one.DataType == typeof(char) || one.MaxLength > 0).ToList())
                    if (format == SerializationFormat.Binary) table.Columns.Remove(column);
                yield return table;
            }
            foreach (var nested in new[] { false, true }) yield return Shop(format, nested);
            yield return new DataSet("Nothing") { RemotingFormat = format };
        }
    }

    public static DataTable Table(string name, string columns, params object[][] rows)
    {
        var table = new DataTable(name);
        var names = columns.Split(',');
        for (var i = 0; i < names.Length; i++) table.Columns.Add(names[i], rows[0][i].GetType());
        foreach (var row in rows) table.Rows.Add(row);
        return table;
    }

    static DataTable EveryType()
    {
        var table = Table("Every type", "Text,Blank,Flag,Byte,Signed,Short,Long,Unsigned,Single,Double,Infinite,Money €,When,Span,Id,Letter,Blob,Offset,Link,Big,_x0041_",
            new object[] { "<a> & \"é\"\r\n 🎶", " ", true, (byte)200, (sbyte)-5, (short)-300, long.MinValue, ulong.MaxValue, 0.1f, 1.5e-7, double.NegativeInfinity, 12.50m,
                new DateTime(2024, 5, 1, 9, 30, 0, 250), new TimeSpan(-1, -2, -3, -4, -500), new Guid("46ffcf95-9c69-4b3c-8a7e-0123456789ab"), 'x', new byte[] { 1, 2, 3 },
                new DateTimeOffset(2024, 5, 1, 9, 30, 0, TimeSpan.FromHours(2)), new Uri("https://example.org/"), System.Numerics.BigInteger.Pow(10, 30), "" });
        table.Columns.Add("Anything", typeof(object));
        table.Columns.Add(new DataColumn("Utc", typeof(DateTime)) { DateTimeMode = DataSetDateTime.Utc });
        table.Rows[0]["Anything"] = 42;
        table.Rows[0]["Utc"] = new DateTime(2024, 5, 1, 9, 30, 0, DateTimeKind.Utc);
        table.Rows.Add(table.NewRow());
        return table;
    }

    static DataTable EveryState()
    {
        var table = Table("Stock", "Id,Name,Qty", Enumerable.Range(1, 40).Select(i => new object[] { i, "item " + i, i % 5 == 0 ? DBNull.Value : (object)(i * 10) }).ToArray());
        table.AcceptChanges();
        table.Rows[1]["Name"] = "changed";
        table.Rows[2].Delete();
        table.Rows[3].BeginEdit();
        table.Rows[3]["Name"] = "proposed";
        table.Rows[5].RowError = "flagged";
        table.Rows.Add(99, "added", DBNull.Value);
        return table;
    }

    static DataTable Mapped()
    {
        var table = Table("Mapped", "Element,Attribute,Hidden,Last", new object[] { 1, "a&'b", 3, "z" }, new object[] { 4, DBNull.Value, DBNull.Value, "y" });
        table.Columns[1].ColumnMapping = MappingType.Attribute;
        table.Columns[2].ColumnMapping = MappingType.Hidden;
        table.Columns[3].MaxLength = 5;
        table.Columns.Add("Twice", typeof(int), "Element * 2");
        table.Namespace = "urn:example";
        return table;
    }

    static DataSet Shop(SerializationFormat format, bool nested)
    {
        var set = new DataSet("Shop") { RemotingFormat = format };
        set.Tables.Add(Table("Order Head", "Id,City", new object[] { 1, "Oslo" }, new object[] { 2, "Lima" }));
        set.Tables.Add(Table("Line", "Order,Price", new object[] { 2, 1.5m }, new object[] { 1, 2.25m }, new object[] { 2, 3m }));
        set.Tables.Add(EveryState().Clone());
        set.Relations.Add(set.Tables[0].Columns[0], set.Tables[1].Columns[0]).Nested = nested;
        return set;
    }
}

using System.Collections;
using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.ComponentModel;
using System.Data;
using System.Drawing;
using System.Runtime.Serialization;
using static Graphs;

/// <summary>Graphs of the runtime's own classes. A name that starts with "rough-" marks an estimate that comes with a caveat.</summary>
static class LibraryGraphs
{
    public static IEnumerable<(string, object)> All() =>
    [
        ("namesake-fields", Many(i => new Namesake(i))),
        ("levels-padded", Many(_ => new Monster())),
        ("levels-with-public", Many(_ => new Boss())),
        ("levels-of-bytes", Many(_ => new Bytes3())),
        ("uris", Many(i => new Uri($"https://example.org/{Word(i)}?page={i}"))),
        ("uris-relative", Many(i => new Uri($"../{Word(i)}", UriKind.Relative))),
        ("ordered-dictionaries", Many(12, n => Filled(new OrderedDictionary(), n * n, (map, i) => map[Word(i)] = i))),
        ("ordered-dictionary-sized", Filled(new OrderedDictionary(200), 50, (map, i) => map.Add(i, Word(i)))),
        ("name-values", Many(8, n => Filled(new NameValueCollection(), 5 * n, (map, i) => map.Add(Word(i % 9), Word(i))))),
        ("exceptions", Many(12, i => Thrown(i % 2 == 0 ? new InvalidOperationException(Word(i)) : new Refused(i, new ArgumentException(Word(i), "count"))))),
        ("time-zones", Many(12, i => TimeZoneInfo.CreateCustomTimeZone(Word(i), TimeSpan.FromHours(i), $"Zone {i}", $"Winter {i}", $"Summer {i}", Many(i % 3, Rule)))),
        ("read-only", Many(12, i => new object[] { new ReadOnlyDictionary<int, string>(Many(i, n => n).ToDictionary(n => n, Word)), new ReadOnlyObservableCollection<int>([i]) })),
        ("binding-lists", Many(20, i => new BindingList<Point>(Many(i % 3, _ => new Point()).ToList()))),
        ("keyed-collections", Many(12, n => Filled(new ById(), n, (items, i) => items.Add(new Properties { Id = i })))),
        ("small-dictionaries", Many(20, n => new object[] { Filled(new HybridDictionary(), n, (map, i) => map[i] = null), new StringDictionary { [Word(n)] = "x" }, new StringCollection { Word(n) } })),
        ("own-comparer", Many(120, i => i).ToDictionary(Word, new ByLength())),
        ("objects-as-keys", Many(60, i => i).ToDictionary(i => new Point { X = i })),
        ("bit-arrays", Many(i => new BitArray(9 * i))),
        ("drawing", Many(i => Tuple.Create(Color.FromArgb(i), new RectangleF(), new Size()))),
        ("addresses-and-streams", Many(20, i => new object[] { new System.Net.IPAddress(i), new MemoryStream(new byte[i]) })),
        ("types", Many(i => Tuple.Create(i % 2 == 0 ? typeof(Point) : typeof(Uri), DBNull.Value))),
        ("events", AdvisedForms.Sensors(20, 2)),
        ("large-and-long", Many(10, i => new object[] { new byte[900 * i * i], new string('x', 60 * i * i) })),
        ("rough-concurrent", new ConcurrentDictionary<string, int>(Many(200, i => i).ToDictionary(Word))),
        ("rough-null-struct", Many(_ => new Holder<Padded?>())),
        ("rough-table-xml", Stock(300, SerializationFormat.Xml)),
        ("rough-table-binary", Stock(300, SerializationFormat.Binary)),
        ("rough-table-small", Stock(5, SerializationFormat.Xml)),
        ("rough-set-xml", Shop(SerializationFormat.Xml)),
        ("rough-set-binary", Shop(SerializationFormat.Binary)),
    ];

    static Exception Thrown(Exception error)
    {
        try { throw error; }
        catch (Exception caught) { return caught; }
    }

    static TimeZoneInfo.AdjustmentRule Rule(int i)
    {
        var at = (int month) => TimeZoneInfo.TransitionTime.CreateFixedDateRule(new DateTime(1, 1, 1, 2, 0, 0), month, 1);
        return TimeZoneInfo.AdjustmentRule.CreateAdjustmentRule(new DateTime(2000 + i, 1, 1), new DateTime(2000 + i, 12, 31), TimeSpan.FromHours(1), at(3), at(10));
    }

    static DataTable Stock(int rows, SerializationFormat format, string name = "Stock")
    {
        var table = new DataTable(name) { RemotingFormat = format };
        foreach (var type in new[] { typeof(int), typeof(string), typeof(decimal), typeof(DateTime), typeof(bool), typeof(Guid), typeof(byte[]) })
            table.Columns.Add(type.Name.Trim('[', ']'), type);
        for (var i = 0; i < rows; i++) table.Rows.Add(i, i % 7 == 0 ? null : Word(i), i / 4m, new DateTime(2024, 1, 1).AddHours(i), i % 2 == 0, Guid.Empty, new byte[i % 20]);
        table.AcceptChanges();
        return table;
    }

    static DataSet Shop(SerializationFormat format)
    {
        var set = new DataSet { RemotingFormat = format };
        set.Tables.AddRange([Stock(40, format, "North"), Stock(150, format, "South")]);
        return set;
    }
}

[Serializable] class Numbered(int i) { long id = i; protected byte Layer = 1; }
[Serializable] class Namesake(int i) : Numbered(i) { long id = -1 - i; }
[Serializable] class Being { Guid id; protected bool Alive; public string Name { get; set; } internal short Layer; }
[Serializable] class Monster : Being { protected int Health; float x, y, z; public Small Kind; }
[Serializable] class Boss : Monster { byte phase; protected internal double Rage; }
[Serializable] class Bytes1 { byte a; }
[Serializable] class Bytes2 : Bytes1 { short b; byte c; }
[Serializable] class Bytes3 : Bytes2 { byte d; }
[Serializable] class ByLength : EqualityComparer<string> { public override bool Equals(string a, string b) => a == b; public override int GetHashCode(string text) => text.Length; }
[Serializable] class ById : KeyedCollection<int, Properties> { protected override int GetKeyForItem(Properties item) => item.Id; }

[Serializable]
class Refused : Exception
{
    readonly long code;
    public Refused(long code, Exception cause) : base($"Refused with {code}", cause) => this.code = code;
    Refused(SerializationInfo info, StreamingContext context) : base(info, context) => code = info.GetInt64("Code");

    public override void GetObjectData(SerializationInfo info, StreamingContext context)
    {
        base.GetObjectData(info, context);
        info.AddValue("Code", code);
    }
}

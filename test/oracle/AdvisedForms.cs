using System.Collections;
using System.IO.Compression;
using System.Text;
using static Graphs;
using static Measure;

/// <summary>For each kind of advice, unlike graphs that should get it, and the same data with the advice taken.</summary>
static class AdvisedForms
{
    static readonly List<(string Id, string Name, byte[] Before, byte[] After)> Cases = [];

    public static IEnumerable<(string Id, string Name, byte[] Before, byte[] After)> All()
    {
        ShareStrings();
        PoolStrings();
        SortedLists();
        Structs();
        Unbox();
        Enums();
        Trim();
        Delegates();
        OneStream();
        foreach (var (_, name, before, _) in Cases.Where(one => one.Id == "share-strings").ToList()) Cases.Add(("gzip", name, before, Gzip(before)));
        return Cases;
    }

    static void Add(string id, string name, object before, object after)
    {
        if (CanSerialize(before)) Cases.Add((id, name, Serialize(before), Serialize(after)));
    }

    static string Fresh(string text) => text == null ? null : new string(text.ToCharArray());
    static List<T> Grown<T>(IEnumerable<T> items) => items.Aggregate(new List<T>(), (list, item) => { list.Add(item); return list; });
    static Dictionary<int, T> Numbered<T>(int count, Func<int, T> make) => Filled(new Dictionary<int, T>(), count, (map, i) => map[i] = make(i));
    /// <summary>One object for each text, as a pool gives them.</summary>
    static Func<string, string> Sharing() { var pool = new Dictionary<string, string>(); return text => text == null ? null : pool.TryGetValue(text, out var known) ? known : pool[text] = text; }

    static void ShareStrings()
    {
        void Both(string name, Func<Func<string, string>, object> make) => Add("share-strings", name, make(Fresh), make(Sharing()));
        Both("array", text => Many(400, i => text(Word(i % 25))));
        Both("members", text => Grown(Many(300, i => new Properties { Id = i, Name = i % 5 == 0 ? null : i % 5 == 1 ? "shared" : text($"Städte {i % 12}") })));
        Both("beside-uris", text => Many(60, i => new object[] { new Uri("https://example.org/"), Many(4, n => text(Word(n))).ToDictionary(key => key, _ => text("yes")) }));
    }

    static void PoolStrings()
    {
        var text = new MemoryStream();
        var placed = new List<(string, Slice)>();
        Slice Pooled(string word)
        {
            if (word == null) return new Slice { Length = -1 };
            foreach (var (earlier, known) in placed) if (ReferenceEquals(earlier, word)) return known;
            var bytes = Encoding.UTF8.GetBytes(word);
            placed.Add((word, new Slice { Offset = (int)text.Length, Length = bytes.Length }));
            text.Write(bytes, 0, bytes.Length);
            return placed.Last().Item2;
        }
        void Both<A, B>(string name, A before, B after, object other = null)
        {
            Add("pool-strings", name, new Root<A> { Value = before, Other = other }, new PoolRoot<B> { Value = after, Other = other, Pool = text.ToArray() });
            (text, placed) = (new MemoryStream(), []);
        }
        var words = Many(2500, Word);
        Both("array", words, words.Select(Pooled).SelectMany(slice => new[] { slice.Offset, slice.Length }).ToArray());
        Both("dictionary", Numbered(900, Word), Numbered(900, i => Pooled(Word(i))));
        var names = Many(1500, i => i % 6 == 0 ? null : i % 6 == 1 ? words[i % 30] : "é" + Word(i));
        Both("members", Many(names.Length, i => new Labelled { Id = i, Label = names[i] }),
            Many(names.Length, i => new Sliced { Id = i, LabelOffset = Pooled(names[i]).Offset, LabelLength = Pooled(names[i]).Length }), words.Take(10).ToArray());
    }

    static void SortedLists()
    {
        var words = Numbered(600, Word);
        Add("sorted-arrays", "words", words, new SortedList<int, string>(words));
        var shared = new Point();
        var sparse = Many(3, n => Numbered(n == 0 ? 10 : 300, i => i % 10 < 4 ? null : i % 10 < 6 ? shared : new Point { X = i }));
        Add("sorted-arrays", "nulls", sparse, sparse.Select(map => new SortedList<int, Point>(map)).ToArray());
        var names = Many(120, i => i).ToDictionary(Word, StringComparer.OrdinalIgnoreCase);
        Add("sorted-arrays", "ignoring-case", names, new SortedList<string, int>(names, (StringComparer)names.Comparer));
        var prices = Many(500, i => i).ToDictionary(Word, _ => new Padded());
        Add("sorted-arrays", "structs", prices, new SortedList<string, Padded>(prices, StringComparer.Ordinal));
    }

    static void Structs()
    {
        Add("structs", "array", Many(400, i => new Point { X = i }), Many(400, i => new Place { X = i }));
        Add("structs", "list-with-room", Grown(Many(600, i => new Labelled { Id = i, Label = i % 2 == 0 ? "shared" : null })),
            Grown(Many(600, i => new Inscript { Id = i, Label = i % 2 == 0 ? "shared" : null })));
        Add("structs", "nulls", Many(500, i => i % 4 == 0 ? null : new Point()), Many<Place?>(500, i => i % 4 == 0 ? null : new Place()));
        Add("structs", "dictionary", Numbered(400, _ => new Point()), Numbered(400, _ => new Place()));
        Add("structs", "members", Many(300, _ => Tuple.Create(new Point(), new Point(), 1L)), Many(300, _ => Tuple.Create(new Place(), new Place(), 1L)));
    }

    static void Unbox()
    {
        Add("unbox", "array", Many(400, i => (object)i), Many(400, i => i));
        Add("unbox", "list-with-room", Filled(new ArrayList(), 2100, (list, i) => list.Add(i / 2.0)), Grown(Many(2100, i => i / 2.0)));
        Add("unbox", "nulls", Many(20, _ => Many<object>(50, i => i % 5 == 0 ? null : (short)i)), Many(20, _ => Many<short?>(50, i => i % 5 == 0 ? null : (short)i)));
    }

    static void Enums()
    {
        void Both(string name, int count, Func<int, string> label) =>
            Add("enum", name, Many(count, i => new Labelled { Id = i, Label = label(i) }), Many(count, i => new Coloured { Id = i }));
        Both("plain", 400, i => Fresh(((Colour)(i % 3)).ToString()));
        Both("nulls", 900, i => i % 3 == 0 ? null : Fresh(i % 2 == 0 ? "leave at the door" : "call first"));
        Both("shared", 900, i => i % 3 == 0 ? "the usual way" : Fresh("by some other way"));
    }

    static void Trim()
    {
        void Both<T>(string name, Func<T> make, Action<T> trim) { var after = make(); trim(after); Add("trim-capacity", name, make(), after); }
        Both("list", () => Grown(Many(520, i => (long)i)), list => list.Capacity = list.Count);
        Both("lists-of-structs", () => Many(i => Grown(Many(1 + i % 20, n => new Named { Name = n % 2 == 0 ? null : "shared" }))), lists => Array.ForEach(lists, list => list.Capacity = list.Count));
        Both("emptied", () => Many(60, i => new List<string>(32) { Capacity = 32 + i }), lists => Array.ForEach(lists, list => list.Capacity = 0));
        Both("queue", () => Filled(new Queue<Rgb>(300), 500, (queue, i) => { queue.Enqueue(default); if (i >= 120) queue.Dequeue(); }), queue => queue.TrimExcess());
        Both("dictionary", () => Filled(Numbered(1000, Word), 900, (map, i) => map.Remove(i)), map => map.TrimExcess());
    }

    /// <summary>Sensors whose events have up to `subscribers` screens, each screen serving many.</summary>
    public static Sensor[] Sensors(int count, int subscribers, Screen[] screens = null)
    {
        screens ??= Many(subscribers, _ => new Screen());
        return Many(count, i => Filled(new Sensor { Value = i }, i % (subscribers + 1), (sensor, n) => sensor.Changed += screens[n].Redraw));
    }

    static void Delegates()
    {
        QuietSensor[] Quiet(int count) => Many(count, i => new QuietSensor { Value = i });
        Add("non-serialized-delegate", "one-subscriber", Sensors(10, 1), Quiet(10));
        Add("non-serialized-delegate", "several", Sensors(30, 3), Quiet(30));
        var screens = Many(2, _ => new Screen());
        Add("non-serialized-delegate", "kept-target", new object[] { Sensors(20, 2, screens), screens[0] }, new object[] { Quiet(20), screens[0] });
    }

    static void OneStream()
    {
        void Both(string name, Array values) => Cases.Add(("one-stream", name, values.Cast<object>().SelectMany(Serialize).ToArray(), Serialize(values)));
        Both("floats", Many(50, i => i / 4f));
        Both("times", Many(50, i => new DateTime(2024, 1, 1).AddDays(i)));
        Both("strings", Many(50, Word));
        Both("objects", Many(50, i => new Person { Name = i % 3 == 0 ? null : Word(i), Tags = i % 2 == 0 ? null : [Word(i)] }));
    }

    static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal)) gzip.Write(bytes, 0, bytes.Length);
        return packed.ToArray();
    }
}

[Serializable] struct Place { public int X, Y; }
[Serializable] struct Slice { public int Offset, Length; }
[Serializable] class Labelled { public string Label; public int Id; }
[Serializable] struct Inscript { public string Label; public int Id; }
[Serializable] class Coloured { public Colour Label; public int Id; }
[Serializable] class Sliced { public int LabelOffset, LabelLength, Id; }
[Serializable] class Root<T> { public T Value; public object Other; }
[Serializable] class PoolRoot<T> { public T Value; public object Other; public byte[] Pool; }
[Serializable] class Sensor { public event Action Changed; public int Value; }
[Serializable] class QuietSensor { [field: NonSerialized] public event Action Changed; public int Value; }
[Serializable] class Screen { byte[] pixels = new byte[2000]; public void Redraw() { } }

using System.Collections;
using System.Collections.ObjectModel;
using System.Numerics;
using System.Text;

/// <summary>The graphs whose heap size is measured. A name that starts with "hidden-" marks a known limit.</summary>
static class Graphs
{
    public static T[] Many<T>(int count, Func<int, T> make) => Enumerable.Range(0, count).Select(make).ToArray();
    public static T[] Many<T>(Func<int, T> make) => Many(40, make);
    public static string Word(int i) => new string((char)('a' + i % 26), 1 + i % 11) + i;
    static Guid Id(int i) => new(i, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
    static DateTime Day(int i) => new DateTime(2024, 5, 1, 9, 30, 0, DateTimeKind.Utc).AddDays(i);

    public static IEnumerable<(string, object)> All() =>
    [
        ("strings", Many(100, Word)),
        ("strings-unicode", Many(i => "Привет 日本語 🎵" + new string('é', i))),
        ("strings-empty-and-shared", Many(200, i => i % 3 == 0 ? new string('x', 0) : i % 3 == 1 ? "shared" : null)),
        ("byte-arrays", Many(i => new byte[i + 1])),
        ("primitive-arrays", new object[] { new bool[33], new char[101], new short[51], new int[77], new double[40], new decimal[30], new DateTime[20], new TimeSpan[9] }),
        ("rectangular-arrays", new object[] { new int[10, 30], new byte[3, 5, 7], new string[9, 9], new Rgb[4, 4] }),
        ("jagged-arrays", Many(i => Many(i % 4, j => new int[j]))),
        ("boxes", Many(120, i => (i % 8) switch { 0 => (object)i, 1 => (long)i, 2 => (byte)i, 3 => 1.5, 4 => 1.5m, 5 => Day(i), 6 => 'c', _ => true })),
        ("boxed-structs", Many(i => (i % 4) switch { 0 => (object)Id(i), 1 => Small.B, 2 => new Rgb(), _ => new KeyValuePair<int, string>(i, Word(i)) })),
        ("empty-objects", Many(_ => new Empty())),
        ("plain-objects", Many(_ => new object())),
        ("mixed-fields", Many(i => new Mixed { D = Word(i) })),
        ("struct-fields", Many(_ => new WithStructs())),
        ("built-in-fields", Many(i => new WithBuiltIns { Id = Id(i), When = Day(i) })),
        ("enum-fields", Many(_ => new WithEnums())),
        ("nullable-flags", Many(i => new Flags { A = true, B = i % 2 == 0 ? null : false })),
        ("nullable-fields", Many(i => i % 2 == 0 ? new Nullables { A = 1, B = 2, C = Id(i), D = 3, E = Day(i), F = new Rgb(), G = Colour.Red } : new Nullables())),
        ("nullable-fields-null-first", Many(i => i % 2 == 1 ? new Nullables { A = 1, B = 2, C = Id(i), D = 3, E = Day(i), F = new Rgb(), G = Colour.Red } : new Nullables())),
        ("nullable-arrays", new object[] { Many<int?>(i => i % 2 == 0 ? i : null), Many<double?>(i => i), Many<Rgb?>(_ => new Rgb()) }),
        ("inherited-fields", Many(_ => new Child())),
        ("properties", Many(i => new Properties { Id = i, Name = Word(i) })),
        ("structs-odd-size", new Rgb[333]),
        ("structs-padded", new Padded[60]),
        ("structs-with-date", new Dated[60]),
        ("structs-with-string", Many(i => new Named { Name = Word(i) })),
        ("structs-nested", new Nested[40]),
        ("enum-arrays", new object[] { new Small[100], new Wide[60], new Colour[80] }),
        ("guids", Many(Id)),
        ("date-time-offsets", Many(60, i => new DateTimeOffset(Day(i)))),
        ("big-integers", Many(i => BigInteger.Pow(7, i * 3))),
        ("versions", Many(i => new Version(1, i))),
        ("tuples", Many(i => Tuple.Create(i, Word(i), (byte)1))),
        ("value-tuples", Many(80, i => ((byte)i, (long)i, (byte)i))),
        ("generic-holders", new object[] { Many(i => new Holder<long>()), Many(i => new Holder<Rgb>()), Many(i => new Holder<object> { Value = i }) }),
        ("ring", Ring(80)),
        ("binary-tree", Grow(6)),
        ("lists", Many(i => Filled(new List<int>(), i, (list, n) => list.Add(n)))),
        ("list-of-structs", Filled(new List<Padded>(), 70, (list, _) => list.Add(default))),
        ("array-list", Filled(new ArrayList(), 70, (list, n) => list.Add(n % 2 == 0 ? n : Word(n)))),
        ("queues-and-stacks", new object[] { Many(20, i => new Queue<long>(new long[i])), Many(20, i => new Stack<string>(Many(i, Word))), new Queue(Many(Word)), new Stack(Many(Word)) }),
        ("linked-list", new LinkedList<int>(Many(80, i => i))),
        ("linked-lists-of-strings", Many(20, i => new LinkedList<string>(Many(i % 4, Word)))),
        ("dictionary-int-string", Many(150, i => i).ToDictionary(i => i, Word)),
        ("dictionary-string-struct", Many(60, i => i).ToDictionary(Word, _ => new Padded())),
        ("dictionary-guid-decimal", Many(60, i => i).ToDictionary(Id, i => (decimal)i)),
        ("dictionary-of-boxes", Many(60, i => i).ToDictionary(Word, i => (object)i)),
        ("dictionary-cleared", Cleared(Many(1000, i => i).ToDictionary(i => i))),
        ("dictionaries-small", Many(i => Many(i % 5, j => j).ToDictionary(j => (Colour)j, j => (byte)j))),
        ("hash-sets", new object[] { Many(100, i => i).ToHashSet(), Many(Word).ToHashSet(), Many(Id).ToHashSet(), new HashSet<long>() }),
        ("hashtable", Filled(new Hashtable(), 70, (table, n) => table[n] = Word(n))),
        ("sorted-list", Filled(new SortedList<string, double>(), 70, (list, n) => list[Word(n)] = n)),
        ("sorted-set", new SortedSet<int>(Many(80, i => i))),
        ("sorted-dictionary", Filled(new SortedDictionary<int, string>(), 70, (map, n) => map[n] = Word(n))),
        ("wrapped-collections", Many(20, i => new object[] { new Collection<int> { i }, new List<int> { i }.AsReadOnly(), new ObservableCollection<int> { i } })),
        ("collection-subclasses", new object[] { Many(20, i => new Inventory { i }), Filled(new Scores(), 40, (map, n) => map[Word(n)] = n) }),
        ("string-builders", Many(20, i => new StringBuilder(Word(i), 16 + i * 9))),
        ("people", People()),
        ("hidden-non-serialized", Many(_ => new WithCache())),
        ("hidden-self-written", Many(_ => new SelfWritten())),
        ("hidden-boxed-only-struct", Many(_ => (object)new Padded())),
    ];

    public static T Filled<T>(T collection, int count, Action<T, int> add)
    {
        for (var i = 0; i < count; i++) add(collection, i);
        return collection;
    }

    static IDictionary Cleared(IDictionary dictionary)
    {
        dictionary.Clear();
        return dictionary;
    }

    static Link Ring(int count)
    {
        var links = Many(count, i => new Link { Value = i });
        for (var i = 0; i < count; i++) (links[i].Next, links[(i + 1) % count].Previous) = (links[(i + 1) % count], links[i]);
        return links[0];
    }

    static Tree Grow(int depth) => depth == 0 ? null : new Tree { Left = Grow(depth - 1), Right = Grow(depth - 1), Payload = depth % 2 == 0 ? depth : Word(depth) };

    static Person[] People()
    {
        var people = Many(15, i => new Person { Name = Word(i), Tags = [.. Many(i % 4, Word)], Stats = new() { ["health"] = i, ["gold"] = 2 * i } });
        for (var i = 0; i < people.Length; i++) people[i].Friend = people[i * 7 % people.Length];
        return people;
    }
}

using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using System.Threading;
using Shop;

/// <summary>What the collector and BinaryFormatter make of the types in Types.cs.</summary>
static class TypeSizes
{
    static string Row<T>(int count = 0, int items = 0, int length = 10) =>
        Row(typeof(T), count, items, length);

    public static IEnumerable<string> Lines() =>
    [
        "type\tcount\titems\tlength\theap_bytes\tfile_bytes",
        Row<string>(length: 21), Row<long>(), Row<Money>(), Row<Book>(items: 5, length: 30), Row<Book[]>(300, 3), Row<List<Book>>(300),
        Row<Phrase[]>(200), Row<List<Shop.Point>>(300), Row<Shop.Point?[]>(300), Row<Link<Money>>(), Row<Link<Link<int>>>(), Row<Maybe<int, long>[]>(100),
        Row<Outer<short>[]>(50, 3), Row<Cached[]>(100, 9), Row<Captures[]>(100), Row<Loose[]>(100), Row<Packed[]>(100), Row<PackedInTwos[]>(100),
        Row<Arranged[]>(100), Row<Sized[]>(100), Row<Overlaid[]>(100), Row<InOrder[]>(100), Row<Spread[]>(100), Row<WithText[]>(100), Row<Buffered[]>(100),
#if !MONO
        Row<Five[]>(100),
#endif
        Row<Inventory>(100), Row<Tree[]>(50, 2), Row<Mixed[]>(40, 4), Row<Mixed[]>(40), Row<Shelf[]>(200), Row<List<byte[]>>(200, 9), Row<List<string>>(300, length: 0),
        Row<Queue<Money>>(100), Row<Stack<string>>(100), Row<HashSet<string>>(200), Row<HashSet<long>>(1000), Row<LinkedList<Word>>(100), Row<SortedSet<int>>(500),
        Row<Dictionary<int, string>>(1000, length: 8), Row<Dictionary<string, List<int>>>(100, 5), Row<Dictionary<long, Shop.Point>[]>(20, 8), Row<SortedList<int, Word>>(100),
        Row<SortedDictionary<string, long>[]>(10, 20), Row<Collection<int>[]>(50, 5), Row<ObservableCollection<Word>>(100), Row<ArrayList>(100), Row<Hashtable>(100),
        Row<ConcurrentDictionary<int, string>>(1000),
    ];

    static string Row(Type type, int count, int items, int length)
    {
        var sample = new Filler(items, length).Make(type, count);
        var file = Measure.CanSerialize(sample) ? Measure.Serialize(sample).Length.ToString() : "";
        var copies = new object[type.IsArray || count > 0 ? 2000 : 20_000];
        // Mono scans stacks conservatively, so the filling gets one that is gone by the time of the count.
        var filling = new Thread(() => { for (var i = 0; i < copies.Length; i++) copies[i] = new Filler(items, length).Make(type, count); });
        filling.Start();
        filling.Join();
        var full = Measure.Total();
        Array.Clear(copies, 0, copies.Length);
        var heap = Math.Round((full - Measure.Total()) / (double)copies.Length);
        GC.KeepAlive(copies);
        return $"{Spelled(type)}\t{count}\t{items}\t{length}\t{heap}\t{file}";
    }

    static string Spelled(Type type) =>
        type.IsArray ? $"{Spelled(type.GetElementType())}[]"
        : type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Spelled))}>"
        : type.Name;
}

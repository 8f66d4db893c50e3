#if !MONO
using System.Collections;
using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.Numerics;
using System.Text.Json;
using static Graphs;

/// <summary>Values whose export must equal what System.Text.Json makes of them.</summary>
static class ExportedValues
{
    public static IEnumerable<object> All() =>
    [
        Filled(new List<string>(), 5, (list, n) => list.Add(n == 2 ? null : Word(n))),
        new ArrayList { 1, "two", 3.5, null, true },
        Turned(new Queue<int>(4), (queue, n) => queue.Enqueue(n), queue => queue.Dequeue()),
        Turned(new Queue(4), (queue, n) => queue.Enqueue(n), queue => queue.Dequeue()),
        Turned(new Stack<int>(), (stack, n) => stack.Push(n), stack => stack.Pop()),
        Turned(new Stack(), (stack, n) => stack.Push(Word(n)), stack => stack.Pop()),
        Turned(new HashSet<int>(), (set, n) => set.Add(n * 7), set => set.Remove(set.Min())),
        Turned(new Dictionary<int, string>(), (map, n) => map[n] = Word(n), map => map.Remove(map.Keys.Min())),
        new LinkedList<string>(Many(3, Word)),
        new SortedSet<int> { 5, -1, 3 },
        new SortedList<string, int> { ["b"] = 2, ["a"] = 1 },
        new SortedList { ["b"] = 2, ["a"] = "one" },
        new SortedDictionary<string, long> { ["z"] = 26, ["m"] = 13 },
        new Hashtable { [1] = "one", [2] = 2 },
        new Dictionary<string, List<int>> { ["odd"] = [1, 3], ["none"] = [] },
        new Collection<int> { 1, 2 },
        new ObservableCollection<string> { "a" },
        new List<int> { 4, 5 }.AsReadOnly(),
        new ReadOnlyDictionary<string, int>(new Dictionary<string, int> { ["k"] = 1 }),
        Array.AsReadOnly([6, 7]),
        new ReadOnlyObservableCollection<int>([8]),
        Turned(new Inventory(), (list, n) => list.Add(n), list => list.RemoveAt(list.Count - 1)),
        new Scores { ["best"] = 10 },
        BitConverter.Int32BitsToSingle(0x15AE43FE),
        new StringCollection { "x", "y" },
        new OrderedDictionary { ["second"] = 2, ["first"] = 1 },
        new object[] { new List<int>(), new Dictionary<string, int>(), new HashSet<int>(), new LinkedList<int>(), new Queue<int>(), new SortedSet<int>(), new SortedDictionary<int, int>(), new Hashtable() },
        new[] { Small.A, Small.B },
        new byte[] { 0, 200, 255, 7 },
        new List<byte> { 0, 200 },
        new int?[] { 1, null },
        new Guid("46ffcf95-9c69-c473-a1cd-1034135b4ea3"),
        new DateTime(638501526001234567, DateTimeKind.Utc),
        new DateTimeOffset(638501526001234567, TimeSpan.FromMinutes(-210)),
        new TimeSpan(-939866978803),
        TimeSpan.FromMinutes(90),
        new Version(1, 2, 3),
        -7922816251426433759354395.0335m,
        0.050m,
        ulong.MaxValue,
        long.MinValue,
        0.1f,
        'é',
        BigInteger.Pow(-7, 51),
        new BigInteger(-5),
        new BigInteger(int.MinValue),
    ];

    // System.Text.Json has no convention for BigInteger.
    public static string ToJson(object value) => value is BigInteger number ? number.ToString() : JsonSerializer.Serialize(value, value.GetType());

    /// <summary>Adds and removes in turn, so that rings wrap around and dead items stay behind.</summary>
    static T Turned<T>(T collection, Action<T, int> add, Action<T> remove) =>
        Filled(collection, 9, (items, n) =>
        {
            add(items, n);
            if (n >= 3) remove(items);
        });
}
#endif

using System.Collections;
using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.ComponentModel;
using System.Data;
using System.Drawing;
using System.Globalization;
using System.Numerics;
using System.Reflection;

/// <summary>The fields that this runtime's own classes have, by reflection, as the heap model reads them.</summary>
static class KnownClasses
{
    const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    static readonly Type[] Types =
    [
        typeof(List<>), typeof(Queue<>), typeof(Stack<>), typeof(Dictionary<,>), typeof(HashSet<>), typeof(LinkedList<>), typeof(LinkedListNode<>),
        typeof(SortedSet<>), typeof(SortedList<,>), typeof(SortedDictionary<,>), typeof(KeyValuePair<,>), typeof(ConcurrentDictionary<,>),
        new SortedDictionary<int, int>().GetType().GetField("_set", Declared).FieldType.GetGenericTypeDefinition(),
        typeof(ArrayList), typeof(Queue), typeof(Stack), typeof(Hashtable), typeof(SortedList), typeof(BitArray), typeof(DictionaryEntry),
        typeof(CollectionBase), typeof(ReadOnlyCollectionBase), typeof(DictionaryBase), new Exception().Data.GetType(),
        typeof(ObservableCollection<>), typeof(ReadOnlyObservableCollection<>), typeof(KeyedCollection<,>), typeof(ReadOnlyDictionary<,>), typeof(BindingList<>),
        typeof(OrderedDictionary), typeof(ListDictionary), typeof(HybridDictionary), typeof(NameValueCollection), typeof(StringCollection), typeof(StringDictionary),
        typeof(Comparer), typeof(CaseInsensitiveComparer), typeof(CompareInfo), typeof(CultureInfo), StringComparer.InvariantCulture.GetType(),
        typeof(Exception), typeof(Uri), typeof(TimeZoneInfo), typeof(TimeZoneInfo.AdjustmentRule), typeof(TimeZoneInfo.TransitionTime), typeof(Version),
        typeof(System.Text.StringBuilder), typeof(MemoryStream), typeof(System.Net.IPAddress), typeof(Random), typeof(MulticastDelegate), typeof(PropertyCollection),
        typeof(Guid), typeof(DateTimeOffset), typeof(BigInteger), typeof(Complex),
        typeof(Color), typeof(System.Drawing.Point), typeof(PointF), typeof(Size), typeof(SizeF), typeof(Rectangle), typeof(RectangleF),
    ];

    /// <summary>What those classes keep their content in. The first name is the model's, and the others are what runtimes call it.</summary>
    static readonly (Type Owner, string[] Names)[] Parts =
    [
        (typeof(Dictionary<,>), ["Entry"]), (typeof(HashSet<>), ["Entry", "Slot"]), (typeof(Hashtable), ["Bucket", "bucket"]),
        (typeof(SortedSet<>), ["Node"]), (typeof(ConcurrentDictionary<,>), ["Node"]), (typeof(ConcurrentDictionary<,>), ["Tables"]),
        (typeof(NameObjectCollectionBase), ["NameObjectEntry"]), (typeof(ObservableCollection<>), ["SimpleMonitor"]),
    ];

    /// <summary>An OrderedDictionary never lets go of its SerializationInfo. This is an empty one with it, and the names that all share.</summary>
    static string KeptInfo()
    {
        long Of(int count, Func<object> make) => Measure.HeapBytes(Measure.Serialize(Graphs.Many(count, _ => make())));
        long Kept(int count) => Of(count, () => new OrderedDictionary()) - Of(count, () => new object[0]);
        var each = (Kept(11) - Kept(1)) / 10;
        return $"{{ \"each\": {each}, \"once\": {Kept(1) - each} }}";
    }

    public static string Json(string runtime)
    {
        var lines = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var type in Types) Add(type, type.FullName);
        foreach (var name in new[] { "System.DelegateData", "System.Runtime.Serialization.SafeSerializationManager" })
            if (Type.GetType(name) is Type onlyOnMono) Add(onlyOnMono, name);
        foreach (var (owner, names) in Parts)
            Add(names.Select(name => owner.GetNestedType(name, BindingFlags.NonPublic)).First(type => type != null), $"{owner.FullName}+{names[0]}");
        var classes = string.Join(",\n", lines.Select(line => $"    \"{line.Key}\": {line.Value}"));
        return $"{{\n  \"runtime\": \"{runtime}\",\n  \"tables\": {TableCosts.Json()},\n  \"orderedDictionary\": {KeptInfo()},\n  \"classes\": {{\n{classes}\n  }}\n}}\n";

        string Add(Type type, string name)
        {
            if (lines.ContainsKey(name)) return name;
            lines[name] = "";
            var fields = type.GetFields(Declared).OrderBy(field => field.MetadataToken).ToList();
            var parent = type.BaseType.IsGenericType ? type.BaseType.GetGenericTypeDefinition() : type.BaseType;
            var facts = new List<string>();
            if (type.IsValueType) facts.Add($"\"struct\": \"{(type.IsAutoLayout ? "auto" : "sequential")}\"");
            else if (parent != typeof(object)) facts.Add($"\"base\": \"{Add(parent, parent.FullName)}\"");
            facts.Add($"\"fields\": \"{string.Join(" ", fields.Select(field => $"{field.Name}:{Storage(field.FieldType)}"))}\"");
            lines[name] = $"{{ {string.Join(", ", facts)} }}";
            return name;
        }

        // "ref", "ptr", a width, a type argument such as "T0", or a struct's name with "?" for a Nullable of it.
        string Storage(Type type)
        {
            if (type.IsGenericParameter) return $"T{type.GenericParameterPosition}";
            if (type.IsPointer || type == typeof(IntPtr) || type == typeof(UIntPtr)) return "ptr";
            if (!type.IsValueType) return "ref";
            if (type.IsEnum) return Storage(Enum.GetUnderlyingType(type));
            if (type.IsPrimitive) return Buffer.ByteLength(Array.CreateInstance(type, 1)).ToString();
            if (Nullable.GetUnderlyingType(type) is Type value) return Storage(value) + "?";
            var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
            return type == typeof(DateTime) || type == typeof(TimeSpan) || type == typeof(decimal) ? type.FullName : Add(definition, definition.FullName);
        }
    }
}

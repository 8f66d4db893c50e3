using System.Reflection;
using System.Runtime.Serialization;
using System.Text;

/// <summary>Builds the value that `sizeof` assumes.</summary>
class Filler(int items, int length)
{
    const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    readonly HashSet<Type> open = [];
    int serial;

    public object Make(Type type, int count)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsInterface) type = typeof(List<>).MakeGenericType(type.GetGenericArguments());
        if (type == typeof(string)) return Text();
        if (type == typeof(StringBuilder)) return new StringBuilder(Text());
        if (type == typeof(int) || type == typeof(long)) return Convert.ChangeType(++serial, type);
        if (type.IsPrimitive || type.IsEnum || type == typeof(decimal) || type == typeof(DateTimeOffset)) return Activator.CreateInstance(type);
        if (type.IsArray) return MakeArray(type, count);
        var isOwn = type.Namespace == "Shop";
        if (typeof(Delegate).IsAssignableFrom(type) || (isOwn && !open.Add(type))) return null;
        var value = typeof(IEnumerable).IsAssignableFrom(type) ? MakeCollection(type, count) : FormatterServices.GetUninitializedObject(type);
        for (var level = type; level != null && (level.Namespace == "Shop" || value is not IEnumerable); level = level.BaseType)
            foreach (var field in level.GetFields(Declared).Where(field => !field.FieldType.IsPointer))
                field.SetValue(value, Make(field.FieldType, items));
        open.Remove(type);
        return value;
    }

    string Text() => new string((++serial).ToString().PadLeft(length, 'x').ToCharArray(), 0, length);

    object MakeArray(Type type, int count)
    {
        var array = type.GetArrayRank() == 1 ? Array.CreateInstance(type.GetElementType(), count) : Array.CreateInstance(type.GetElementType(), count, 1);
        for (var i = 0; i < count && array.Rank == 1; i++) array.SetValue(Make(type.GetElementType(), items), i);
        return array;
    }

    object MakeCollection(Type type, int count)
    {
        var collection = Activator.CreateInstance(type);
        var add = new[] { "Add", "TryAdd", "Enqueue", "Push", "AddLast" }
            .SelectMany(name => type.GetMethods().Where(method => method.Name == name && !method.GetParameters()[0].ParameterType.Name.StartsWith("LinkedListNode")))
            .First();
        for (var i = 0; i < count; i++) add.Invoke(collection, add.GetParameters().Select(parameter => Make(parameter.ParameterType, items)).ToArray());
        return collection;
    }
}

// The code that is written after the classes.

/** The `MaxDepth` that the loader sets, unless the data may need more. */
const USUAL_DEPTH = 1000;
/** A container can be two levels of JSON, as a list inside `{"$id": …, "$values": […]}` is. */
const MAX_JSON_LEVELS_PER_CONTAINER = 2;
const DEEP_NOTE =
  '    // This data is nested very deep. Call Load on a thread with a large stack: new Thread(load, 1 << 28).\n';

const optionsFor = (
  isDeep: boolean,
): string => `${isDeep ? DEEP_NOTE : ''}    public static readonly JsonSerializerOptions Options = new JsonSerializerOptions
    {
        MaxDepth = ${isDeep ? 'int.MaxValue' : USUAL_DEPTH},
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };`;

export const ENTRY_SOURCE = `// One entry of a dictionary whose keys are neither strings nor integers.
public class Entry<TKey, TValue>
{
    [JsonPropertyName("key")] public TKey Key { get; set; }
    [JsonPropertyName("value")] public TValue Value { get; set; }
}`;

export function loaderSource(root: string, hasCycles: boolean, depth: number): string {
  const load = hasCycles
    ? linkingLoader(root)
    : `    public static ${root} Load(string json) => JsonSerializer.Deserialize<${root}>(json, Options);`;
  return `public static class SavedData\n{\n${optionsFor(MAX_JSON_LEVELS_PER_CONTAINER * depth > USUAL_DEPTH)}\n\n${load}\n}`;
}

function linkingLoader(root: string): string {
  return String.raw`    // An object on a cycle is written once, and is {"$ref": path} elsewhere. Those places are loaded as null, and then set.
    // One that lies very deep has an "$id", which stands for its path.
    public static ${root} Load(string json)
    {
        var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = Options.MaxDepth }).RootElement;
        var value = JsonSerializer.Deserialize<${root}>(WithoutMarkers(document, new System.Text.StringBuilder()).ToString(), Options);
        var objects = new Dictionary<string, object>();
        var links = new List<(string Path, Action<object> Set)>();
        Visit(value, document, "", whole => value = (${root})whole);
        foreach (var (path, set) in links)
        {
            if (objects.TryGetValue(path.StartsWith("root") ? Step.Replace(path.Substring("root".Length), KeyOf) : path, out var target)) set(target);
            else System.Console.Error.WriteLine("A reference to " + path + " stays null, since what is there has no class.");
        }
        return value;

        void Visit(object loaded, JsonElement written, string key, Action<object> set)
        {
            if (written.ValueKind == JsonValueKind.Object && written.TryGetProperty("$id", out var id)) key = id.GetString();
            if (written.ValueKind == JsonValueKind.Object && written.TryGetProperty("$values", out var items)) written = items;
            if (written.ValueKind == JsonValueKind.Object && written.TryGetProperty("$ref", out var path)) links.Add((path.GetString(), set));
            else if (loaded is JsonElement) set(written);
            else if (loaded != null && (written.ValueKind == JsonValueKind.Object || written.ValueKind == JsonValueKind.Array)) objects[key] = loaded;
            if (!objects.ContainsKey(key)) return;
            if (loaded is System.Collections.IList list)
                foreach (var (item, i) in written.EnumerateArray().Select((item, i) => (item, i))) Visit(list[i], item, key + "\n" + i, one => list[i] = one);
            else if (loaded is System.Collections.IDictionary map)
                foreach (var (entry, name) in written.EnumerateObject().Where(one => one.Name != "$id").Zip(map.Keys.Cast<object>().ToList()))
                    Visit(map[name], entry.Value, key + "\n" + entry.Name, one => map[name] = one);
            else
                foreach (var property in loaded.GetType().GetProperties().GroupBy(one => one.Name, (_, all) => all.First()))
                {
                    var name = property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? property.Name;
                    if (written.TryGetProperty(name, out var member)) Visit(property.GetValue(loaded), member, key + "\n" + name, one => property.SetValue(loaded, one));
                }
        }
    }

    static System.Text.StringBuilder WithoutMarkers(JsonElement json, System.Text.StringBuilder text)
    {
        var count = 0;
        if (json.ValueKind == JsonValueKind.Array)
        {
            text.Append('[');
            foreach (var item in json.EnumerateArray()) WithoutMarkers(item, text.Append(count++ > 0 ? "," : ""));
            return text.Append(']');
        }
        if (json.ValueKind != JsonValueKind.Object) return text.Append(json.GetRawText());
        if (json.TryGetProperty("$ref", out _)) return text.Append("null");
        if (json.TryGetProperty("$values", out var items)) return WithoutMarkers(items, text);
        text.Append('{');
        foreach (var member in json.EnumerateObject().Where(one => one.Name != "$id"))
            WithoutMarkers(member.Value, text.Append(count++ > 0 ? "," : "").Append(JsonSerializer.Serialize(member.Name)).Append(':'));
        return text.Append('}');
    }

    static readonly Regex Step = new Regex(@"\[#(?<entry>\d+)\]\.(?<side>Key|Value)|\[(?<quoted>""(\\.|[^""\\])*"")\]|\[(?<indices>[^\]]*)\]|\.(?<name>[^.\[]+)");

    static string KeyOf(Match step) => "\n" + (
        step.Groups["entry"].Success ? step.Groups["entry"].Value + "\n" + step.Groups["side"].Value.ToLowerInvariant()
        : step.Groups["quoted"].Success ? JsonSerializer.Deserialize<string>(step.Groups["quoted"].Value)
        : step.Groups["indices"].Value.Replace(", ", "\n") + step.Groups["name"].Value);`;
}

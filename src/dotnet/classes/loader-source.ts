// The code that is written after the classes.

const USUAL_DEPTH = 1000;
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
  return `public static class SavedData\n{\n${optionsFor(2 * depth > USUAL_DEPTH)}\n\n${load}\n}`;
}

function linkingLoader(root: string): string {
  return String.raw`    // An object on a cycle is written once, and is {"$ref": path} elsewhere. Those places are loaded as null, and then set.
    public static ${root} Load(string json)
    {
        var value = JsonSerializer.Deserialize<${root}>(Reference.Replace(json, "null"), Options);
        var objects = new Dictionary<string, object>();
        var links = new List<(string Path, Action<object> Set)>();
        Visit(value, JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = Options.MaxDepth }).RootElement, "", whole => value = (${root})whole);
        foreach (var (path, set) in links)
        {
            if (objects.TryGetValue(Step.Replace(path.Substring("root".Length), KeyOf), out var target)) set(target);
            else Console.Error.WriteLine("A reference to " + path + " stays null, since what is there has no class.");
        }
        return value;

        void Visit(object loaded, JsonElement written, string key, Action<object> set)
        {
            if (written.ValueKind == JsonValueKind.Object && written.TryGetProperty("$ref", out var path)) links.Add((path.GetString(), set));
            else if (loaded is JsonElement) set(written);
            else if (loaded != null && (written.ValueKind == JsonValueKind.Object || written.ValueKind == JsonValueKind.Array)) objects[key] = loaded;
            if (!objects.ContainsKey(key)) return;
            if (loaded is System.Collections.IList list)
                foreach (var (item, i) in written.EnumerateArray().Select((item, i) => (item, i))) Visit(list[i], item, key + "\n" + i, one => list[i] = one);
            else if (loaded is System.Collections.IDictionary map)
                foreach (var (entry, name) in written.EnumerateObject().Zip(map.Keys.Cast<object>().ToList()))
                    Visit(map[name], entry.Value, key + "\n" + entry.Name, one => map[name] = one);
            else
                foreach (var property in loaded.GetType().GetProperties().GroupBy(one => one.Name, (_, all) => all.First()))
                {
                    var name = property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? property.Name;
                    if (written.TryGetProperty(name, out var member)) Visit(property.GetValue(loaded), member, key + "\n" + name, one => property.SetValue(loaded, one));
                }
        }
    }

    static readonly Regex Reference = new Regex(@"\{\s*""\$ref"":\s*""(\\.|[^""\\])*""\s*\}");
    static readonly Regex Step = new Regex(@"\[#(?<entry>\d+)\]\.(?<side>Key|Value)|\[(?<quoted>""(\\.|[^""\\])*"")\]|\[(?<indices>[^\]]*)\]|\.(?<name>[^.\[]+)");

    static string KeyOf(Match step) => "\n" + (
        step.Groups["entry"].Success ? step.Groups["entry"].Value + "\n" + step.Groups["side"].Value.ToLowerInvariant()
        : step.Groups["quoted"].Success ? JsonSerializer.Deserialize<string>(step.Groups["quoted"].Value)
        : step.Groups["indices"].Value.Replace(", ", "\n") + step.Groups["name"].Value);`;
}

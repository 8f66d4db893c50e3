#if !MONO
using System.Reflection;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

/// <summary>Compiles what `classes` wrote, loads `export --plain` into it, and compares each value with the JSON.</summary>
static class WrittenClasses
{
    static readonly MetadataReference[] References = [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
        .Where(path => Path.GetFileName(path).StartsWith("System.")).Select(path => MetadataReference.CreateFromFile(path))];
    static int typed, untyped;

    public static int Check(string folder, string report)
    {
        var lines = new List<string> { "file\tsha256\ttyped_values\tuntyped_values" };
        var failures = 0;
        foreach (var source in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Order(StringComparer.Ordinal))
        {
            var name = Path.GetRelativePath(folder, source)[..^3];
            typed = untyped = 0;
            try
            {
                var loader = Compile(File.ReadAllText(source)).GetTypes().Single(type => type.Name == "SavedData");
                var options = (JsonSerializerOptions)loader.GetField("Options").GetValue(null);
                foreach (var json in File.ReadLines(source[..^3] + ".json"))
                    Compare(loader.GetMethod("Load").Invoke(null, [json]), JsonDocument.Parse(json, new() { MaxDepth = 1000 }).RootElement, options, "root");
                lines.Add($"{name}\t{Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(source)))[..16]}\t{typed}\t{untyped}");
            }
            catch (Exception fault)
            {
                failures++;
                Console.WriteLine($"{name}: {fault.GetBaseException().Message}");
            }
        }
        File.WriteAllLines(report, lines);
        return failures;
    }

    static Assembly Compile(string source)
    {
        var image = new MemoryStream();
        var result = CSharpCompilation.Create("Written", [CSharpSyntaxTree.ParseText(source)], References, new(OutputKind.DynamicallyLinkedLibrary)).Emit(image);
        return result.Success ? Assembly.Load(image.ToArray()) : throw new Exception(result.Diagnostics.First(one => one.Severity == DiagnosticSeverity.Error).ToString());
    }

    static void Compare(object loaded, JsonElement written, JsonSerializerOptions options, string path)
    {
        void Need(bool truth) { if (!truth) throw new Exception($"{path} is {loaded ?? "null"}, not {written}"); }
        if (loaded is JsonElement element) { untyped++; Need(element.GetRawText() == written.GetRawText()); return; }
        if (written.ValueKind == JsonValueKind.Null) { Need(loaded == null); return; }
        Need(loaded != null);
        if (written.ValueKind == JsonValueKind.Object && written.TryGetProperty("$values", out var items)) written = items;
        if (written.ValueKind == JsonValueKind.Array)
        {
            var list = (IList)loaded;
            Need(list.Count == written.GetArrayLength());
            foreach (var (i, item) in written.EnumerateArray().Index()) Compare(list[i], item, options, $"{path}[{i}]");
        }
        else if (written.ValueKind != JsonValueKind.Object)
        {
            typed++;
            var again = JsonSerializer.SerializeToElement(loaded, options);
            Need(loaded switch
            {
                DateTime time => time == DateTime.Parse(written.GetString(), null, System.Globalization.DateTimeStyles.RoundtripKind),
                DateTimeOffset time => time.EqualsExact(DateTimeOffset.Parse(written.GetString())),
                float single when float.IsFinite(single) => single == written.GetSingle(),
                _ => JsonElement.DeepEquals(again, written),
            });
        }
        else if (written.TryGetProperty("$ref", out _)) typed++;
        else if (loaded is IDictionary map)
        {
            Need(map.Count == written.EnumerateObject().Count());
            foreach (var (entry, key) in written.EnumerateObject().Zip(map.Keys.Cast<object>()))
            {
                Need((key is Enum number ? number.ToString("D") : key.ToString()) == entry.Name);
                Compare(map[key], entry.Value, options, $"{path}[{entry.Name}]");
            }
        }
        else
            foreach (var member in written.EnumerateObject().Where(member => member.Name is not ("$type" or "$id")))
            {
                var property = loaded.GetType().GetProperties().First(one => (one.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? one.Name) == member.Name);
                Compare(property.GetValue(loaded), member.Value, options, $"{path}.{member.Name}");
            }
    }
}
#endif

// Writes test/fixtures/dotnet with the real BinaryFormatter, and records what the real runtime says of each file.
// From the project's root: dotnet run -c Release --project test/oracle -- test/fixtures/dotnet
using System.Runtime.InteropServices;
using System.Runtime.Serialization.Formatters.Binary;

var folder = Directory.CreateDirectory(args[0]).FullName;

var heap = new List<string> { $"file\theap_bytes\t# {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}" };
foreach (var (name, graph) in Graphs.All()) heap.Add($"{name}.bin\t{HeapBytes(Save(name, graph))}");
File.WriteAllLines(Path.Combine(folder, "heap.tsv"), heap);

var advice = new List<string> { "file\tadvice\tfile_bytes_saved\theap_bytes_saved" };
foreach (var (id, before, after) in AdvisedForms.All())
{
    var (original, advised) = (Save($"advice-{id}", before), Serialize(after));
    advice.Add($"advice-{id}.bin\t{id}\t{original.Length - advised.Length}\t{HeapBytes(original) - HeapBytes(advised)}");
}
foreach (var (name, values) in new (string, Array)[] { ("floats", Graphs.Many(50, i => i / 4f)), ("objects", Graphs.Many(50, i => new Point { X = i })) })
{
    var streams = values.Cast<object>().SelectMany(Serialize).ToArray();
    File.WriteAllBytes(Path.Combine(folder, $"advice-one-stream-{name}.bin"), streams);
    advice.Add($"advice-one-stream-{name}.bin\tone-stream\t{streams.Length - Serialize(values).Length}\t");
}
File.WriteAllLines(Path.Combine(folder, "advice.tsv"), advice);

// One stream for each value, and on the same line of the .jsonl what System.Text.Json makes of it.
var exported = ExportedValues.All().ToList();
File.WriteAllBytes(Path.Combine(folder, "values.bin"), exported.SelectMany(Serialize).ToArray());
File.WriteAllLines(Path.Combine(folder, "values.bin.jsonl"), exported.Select(ExportedValues.ToJson));

byte[] Save(string name, object graph)
{
    var bytes = Serialize(graph);
    File.WriteAllBytes(Path.Combine(folder, $"{name}.bin"), bytes);
    return bytes;
}

static byte[] Serialize(object graph)
{
    var stream = new MemoryStream();
    new BinaryFormatter().Serialize(stream, graph);
    return stream.ToArray();
}

// The collector's total with many copies loaded, less its total without them, for one copy.
static long HeapBytes(byte[] bytes)
{
    var copies = new object[4000];
    void Load()
    {
        for (var i = 0; i < copies.Length; i++) copies[i] = new BinaryFormatter().Deserialize(new MemoryStream(bytes));
    }
    static long Total()
    {
        for (var i = 0; i < 3; i++) GC.GetTotalMemory(forceFullCollection: true);
        GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);
        return GC.GetTotalMemory(forceFullCollection: false);
    }
    Load();
    var loaded = Total();
    Array.Clear(copies);
    return (long)Math.Round((loaded - Total()) / (double)copies.Length);
}

// Writes graphs with the real BinaryFormatter, and records what the real runtime says of each. write.sh runs it.
global using System;
global using System.Collections.Generic;
global using System.IO;
global using System.Linq;
using System.Runtime.InteropServices;
using static Measure;

var folder = Directory.CreateDirectory(args[0]).FullName;
var runtime = $"{RuntimeInformation.FrameworkDescription.Split('(')[0].Trim()}, {RuntimeInformation.ProcessArchitecture}";
File.WriteAllText(args[1], KnownClasses.Json(runtime));

var heap = new List<string> { $"file\theap_bytes\t# {runtime}" };
foreach (var (name, graph) in Graphs.All().Concat(LibraryGraphs.All()))
    if (CanSerialize(graph)) heap.Add($"{name}.bin\t{HeapBytes(Save(name, Serialize(graph)))}");
File.WriteAllLines(Path.Combine(folder, "heap.tsv"), heap);

var advice = new List<string> { "file\tadvice\tfile_bytes_saved\theap_bytes_saved" };
foreach (var (id, name, before, after) in AdvisedForms.All())
{
    var file = $"advice-{id}-{name}";
    var heapSaved = id == "gzip" ? 0 : HeapBytes(before) - HeapBytes(after);
    advice.Add($"{file}.bin\t{id}\t{Save(file, before).Length - after.Length}\t{heapSaved}");
}
File.WriteAllLines(Path.Combine(folder, "advice.tsv"), advice);

#if !MONO
var formats = new List<string> { "file\tjson\tmessagepack\tprotobuf" };
foreach (var (name, graph) in OtherFormats.All())
{
    Save($"formats-{name}", Serialize(graph));
    formats.Add($"formats-{name}.bin\t{string.Join("\t", OtherFormats.Sizes(graph))}");
}
File.WriteAllLines(Path.Combine(folder, "formats.tsv"), formats);

// One stream for each value, and on the same line of the .jsonl what System.Text.Json makes of it.
var exported = ExportedValues.All().ToList();
Save("values", exported.SelectMany(Serialize).ToArray());
File.WriteAllLines(Path.Combine(folder, "values.bin.jsonl"), exported.Select(ExportedValues.ToJson));
#endif

byte[] Save(string name, byte[] bytes)
{
    File.WriteAllBytes(Path.Combine(folder, $"{name}.bin"), bytes);
    return bytes;
}

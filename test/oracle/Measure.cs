using System.Runtime.Serialization;
using System.Runtime.Serialization.Formatters.Binary;
using System.Threading;

static class Measure
{
    public static byte[] Serialize(object graph)
    {
        var stream = new MemoryStream();
        new BinaryFormatter().Serialize(stream, graph);
        return stream.ToArray();
    }

    /// <summary>The current .NET has given up on some types that Mono still writes.</summary>
    public static bool CanSerialize(object graph)
    {
        try { return Serialize(graph).Length > 0; }
        catch (Exception refusal) when (refusal is SerializationException or PlatformNotSupportedException) { return false; }
    }

    /// <summary>The collector's total with many copies of all streams loaded, less its total without them, for one copy.</summary>
    public static long HeapBytes(byte[] bytes)
    {
        var copies = Math.Max(600, Math.Min(2000, 6_000_000 / bytes.Length));
        var streams = 0;
        for (var stream = new MemoryStream(bytes); stream.Position < bytes.Length; streams++) new BinaryFormatter().Deserialize(stream);
        var roots = new object[copies * streams];
        // Mono scans stacks conservatively, so the loading gets one that is gone by the time of the count.
        var loader = new Thread(() =>
        {
            var stream = new MemoryStream(bytes);
            for (var i = 0; i < roots.Length; i++, stream.Position %= bytes.Length) roots[i] = new BinaryFormatter().Deserialize(stream);
        });
        loader.Start();
        loader.Join();
        var loaded = Total();
        Array.Clear(roots, 0, roots.Length);
        var freed = loaded - Total();
        GC.KeepAlive(roots);
        return (long)Math.Round(freed / (double)copies);
    }

    public static long Total()
    {
        for (var i = 0; i < 3; i++) GC.GetTotalMemory(forceFullCollection: true);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
        return GC.GetTotalMemory(forceFullCollection: false);
    }
}

#if !MONO
using System.Text.Json;
using MessagePack;
using ProtoBuf;
using static Graphs;

/// <summary>What the real serializers write for graphs that BinaryFormatter writes too.</summary>
public static class OtherFormats
{
    public static IEnumerable<(string, object)> All()
    {
        var random = new Random(1);
        DateTime When(int i) => new DateTime(2024, 5, 1, 0, 0, 0, (DateTimeKind)(i % 3)).AddTicks(random.NextInt64(1L << 48) / (long)Math.Pow(10, i % 11) * (long)Math.Pow(10, i % 11));
        Client NewClient(int i) => new() { Name = i % 9 == 0 ? "Åse <O'Neil> & \"søn\"\n🎶" : Word(i), City = i % 4 == 0 ? null : i % 4 == 1 ? "" : "Oslo" };
        Purchase NewPurchase(int i, Client client) => new()
        {
            Id = i * i - 50, Client = client, Total = random.Next(100_000) / 100m * (i % 7 - 1), Placed = When(i), State = (Stage)(i % 3), IsGift = i % 5 == 0,
            Discount = i % 3 == 0 ? null : i % 4, Tags = i % 6 == 0 ? null : [.. Many(i % 4, Word)],
        };
        yield return ("orders", Many(200, i => NewPurchase(i, NewClient(i))).ToList());
        var clients = Many(5, NewClient);
        yield return ("shared", Many(100, i => NewPurchase(i, clients[i % 5])).ToList());
        yield return ("numbers", Many(200, i => new Readings
        {
            Wide = random.NextDouble() * Math.Pow(10, i % 50 - 25), Narrow = (float)(random.Next(1000) * Math.Pow(10, i % 24 - 12)), Long = random.NextInt64() >> (i % 64) * (1 - i % 2 * 2),
            Unsigned = (ulong)random.NextInt64() >> (i % 64), Short = (short)random.Next(-300, 300), Byte = (byte)i, Letter = (char)(32 + i * (i % 3)),
            Span = TimeSpan.FromTicks((When(i) - When(0)).Ticks * (i % 4)), Key = i % 5 == 0 ? Guid.Empty : new Guid(i, 1, 2, [3, 4, 5, 6, 7, 8, 9, 10]),
        }));
        yield return ("save", new Game
        {
            Name = new string('x', 300), Thumbnail = new byte[1001], Scores = Many(500, i => i * i), Heights = Many(200, i => i / 3f), Flags = Many(50, i => i % 3 == 0),
            Stats = Many(60, i => i).ToDictionary(Word), Clients = Many(40, i => i).ToDictionary(i => i * 100, NewClient), Path = [.. Many(100, i => new Vector { X = i, Y = i / 7f })],
        });
        yield return ("words", Many(900, i => i).ToDictionary(i => i, Word));
        yield return ("tuples", Many(40, i => Tuple.Create(i % 3, Word(i), (i % 2, 0L))).ToList());
        yield return ("lists-by-key", Many(40, i => i).ToDictionary(i => i, i => Many(i % 3, Word).ToList()));
        Branch Grow(int depth) => new() { Label = Word(depth), Branches = [.. Many(depth, _ => Grow(depth - 1))] };
        yield return ("tree", Grow(5));
    }

    public static long[] Sizes(object graph)
    {
        var protobuf = new MemoryStream();
        Serializer.NonGeneric.Serialize(protobuf, graph);
        var json = JsonSerializer.SerializeToUtf8Bytes(graph, new JsonSerializerOptions { IncludeFields = true });
        return [json.Length, MessagePackSerializer.Serialize(graph.GetType(), graph).Length, protobuf.Length];
    }
}

public enum Stage { New, Paid, Sent }

[Serializable, MessagePackObject, ProtoContract]
public class Client
{
    [Key(0), ProtoMember(1)] public string Name;
    [Key(1), ProtoMember(2)] public string City;
}

[Serializable, MessagePackObject, ProtoContract]
public class Purchase
{
    [Key(0), ProtoMember(1)] public int Id;
    [Key(1), ProtoMember(2)] public Client Client;
    [Key(2), ProtoMember(3)] public decimal Total;
    [Key(3), ProtoMember(4)] public DateTime Placed;
    [Key(4), ProtoMember(5)] public Stage State;
    [Key(5), ProtoMember(6)] public bool IsGift;
    [Key(6), ProtoMember(7)] public int? Discount;
    [Key(7), ProtoMember(8)] public List<string> Tags;
}

[Serializable, MessagePackObject, ProtoContract]
public class Readings
{
    [Key(0), ProtoMember(1)] public double Wide;
    [Key(1), ProtoMember(2)] public float Narrow;
    [Key(2), ProtoMember(3)] public long Long;
    [Key(3), ProtoMember(4)] public ulong Unsigned;
    [Key(4), ProtoMember(5)] public short Short;
    [Key(5), ProtoMember(6)] public byte Byte;
    [Key(6), ProtoMember(7)] public char Letter;
    [Key(7), ProtoMember(8)] public TimeSpan Span;
    [Key(8), ProtoMember(9)] public Guid Key;
}

[Serializable, MessagePackObject, ProtoContract]
public struct Vector
{
    [Key(0), ProtoMember(1)] public float X;
    [Key(1), ProtoMember(2)] public float Y;
    [Key(2), ProtoMember(3)] public float Z;
}

[Serializable, MessagePackObject, ProtoContract]
public class Game
{
    [Key(0), ProtoMember(1)] public string Name;
    [Key(1), ProtoMember(2)] public byte[] Thumbnail;
    [Key(2), ProtoMember(3)] public int[] Scores;
    [Key(3), ProtoMember(4)] public float[] Heights;
    [Key(4), ProtoMember(5)] public bool[] Flags;
    [Key(5), ProtoMember(6)] public Dictionary<string, int> Stats;
    [Key(6), ProtoMember(7)] public Dictionary<int, Client> Clients;
    [Key(7), ProtoMember(8)] public List<Vector> Path;
}

[Serializable, MessagePackObject, ProtoContract]
public class Branch
{
    [Key(0), ProtoMember(1)] public string Label;
    [Key(1), ProtoMember(2)] public List<Branch> Branches;
}
#endif

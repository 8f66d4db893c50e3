#if !MONO
using System.Buffers.Binary;
using System.Text;
using System.Text.Json;

/// <summary>Writes the types of Layouts.cs with BinaryWriter, and beside each file what System.Text.Json makes of the same object.</summary>
static class LayoutFiles
{
    static readonly JsonSerializerOptions Options = new() { IncludeFields = true };

    public static void Write(string folder)
    {
        var local = new DateTime(2024, 7, 1, 12, 30, 0, DateTimeKind.Local).AddTicks(1234567);
        var save = new Save
        {
            Magic = "SAVE"u8.ToArray(), Version = 3, Player = "Åse 東京 " + new string('x', 140), Saved = new DateTime(638501526001234567), SavedLocally = local.ToUniversalTime(),
            Played = new TimeSpan(-939866978803), World = new Guid("46ffcf95-9c69-c473-a1cd-1034135b4ea3"), Gold = 718.150m, Debt = decimal.MinValue, Initial = 'é', Mood = -3,
            Seed = ulong.MaxValue, Lowest = long.MinValue, HasPet = true, Pet = "Fang",
            Bag = [new("sword", Kind.Sword, Marks.None, null, 7), new("", Kind.Potion, Marks.Cursed | Marks.Lost, new Point(0.1f, -2.5), null)],
            Stats = new() { ["odd"] = [1, 3], ["none"] = [] }, Size = new() { Unit = "m", Width = 3, Height = 2 },
            Map = [new() { Cells = [1, 2, 3] }, new() { Cells = [4, 5, 6] }], Path = new() { To = 1, Next = new() { To = 2 } }, Rest = [-1, 2, 300],
        };
        Save(folder, "Save", save, writer =>
        {
            writer.Write(save.Magic); writer.Write(save.Version); writer.Write(save.Player); writer.Write(save.Saved.ToBinary()); writer.Write(local.ToBinary());
            writer.Write(save.Played.Ticks); writer.Write(save.World.ToByteArray()); writer.Write(save.Gold); writer.Write(save.Debt); writer.Write(save.Initial);
            writer.Write(save.Mood); writer.Write(save.Seed); writer.Write(save.Lowest); writer.Write(true); writer.Write(save.Pet); writer.Write(false);
            writer.Write(save.Bag.Count);
            foreach (var item in save.Bag)
            {
                writer.Write(item.Name); writer.Write((byte)item.Kind); writer.Write((int)item.Marks); writer.Write(item.Dropped.HasValue);
                if (item.Dropped is { } point) { writer.Write(point.X); writer.Write(point.Y); }
                writer.Write(item.Wear.HasValue);
                if (item.Wear is { } wear) writer.Write(wear);
            }
            writer.Write(save.Stats.Count);
            foreach (var (name, numbers) in save.Stats) { writer.Write(name); writer.Write(numbers.Length); Array.ForEach(numbers, writer.Write); }
            writer.Write(save.Size.Unit); writer.Write(save.Size.Width); writer.Write(save.Size.Height);
            foreach (var line in save.Map) line.Cells.ForEach(writer.Write);
            for (var step = save.Path; step != null; step = step.Next) { writer.Write(step.To); writer.Write(step.Next != null); }
            save.Rest.ForEach(writer.Write);
        });

        var foreign = new Foreign
        {
            Number = -70000, Real = 1.25, Little = 258, Small = 300, Negative = -1, Large = long.MinValue + 5, Java = "café", Padded = "ab", Zeroed = "end", Wide = "wide ✓",
            Units = "😀!", Counted = [1, 4000000000], Set = ["x", "yz"], Tail = "the rest",
        };
        Save(folder, "Foreign", foreign, writer =>
        {
            void Text(string text, Encoding encoding) => writer.Write(encoding.GetBytes(text));
            writer.Write(BinaryPrimitives.ReverseEndianness(foreign.Number)); writer.Write(BinaryPrimitives.ReverseEndianness(BitConverter.DoubleToInt64Bits(foreign.Real)));
            writer.Write(foreign.Little); writer.Write7BitEncodedInt(foreign.Small); writer.Write7BitEncodedInt(foreign.Negative); writer.Write7BitEncodedInt64(foreign.Large);
            writer.Write(BinaryPrimitives.ReverseEndianness((ushort)Encoding.UTF8.GetByteCount(foreign.Java))); Text(foreign.Java, Encoding.UTF8);
            Text(foreign.Padded.PadRight(8, '\0') + foreign.Zeroed + '\0', Encoding.UTF8);
            new BinaryWriter(writer.BaseStream, Encoding.Unicode).Write(foreign.Wide);
            writer.Write((byte)foreign.Units.Length); Text(foreign.Units, Encoding.BigEndianUnicode);
            writer.Write(BinaryPrimitives.ReverseEndianness((ushort)foreign.Counted.Length));
            foreach (var number in foreign.Counted) writer.Write(BinaryPrimitives.ReverseEndianness(number));
            writer.Write7BitEncodedInt(foreign.Set.Count);
            foreach (var text in foreign.Set) writer.Write(text);
            Text(foreign.Tail, Encoding.UTF8);
        });
    }

    static void Save(string folder, string name, object value, Action<BinaryWriter> write)
    {
        using var writer = new BinaryWriter(File.Create(Path.Combine(folder, $"{name}.dat")));
        write(writer);
        var json = JsonSerializer.SerializeToNode(value, Options).AsObject();
        json.Remove("Unwritten");
        File.WriteAllText(Path.Combine(folder, $"{name}.dat.json"), json.ToJsonString() + "\n");
    }
}
#endif

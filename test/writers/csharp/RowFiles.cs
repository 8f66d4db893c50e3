#if !MONO
/// <summary>Flat tables with columns drawn by lot, and a list of what each holds.</summary>
static class RowFiles
{
    static readonly string[] Words = "amber basket copper dragon ember forest harbor island kettle lantern Åse 東京 ключ ox".Split(' ');

    static readonly (string Type, Action<BinaryWriter, Random, int> Write)[] Columns =
    [
        ("string", (writer, random, _) => writer.Write($"{Words[random.Next(Words.Length)]} {Words[random.Next(Words.Length)]}")),
        ("string", (writer, random, _) => writer.Write(random.Next(4) == 0 ? "" : Words[random.Next(Words.Length)])),
        ("string", (writer, _, row) => writer.Write($"SKU-{row:D5}")),
        ("int", (writer, random, _) => writer.Write(random.Next(100_000))),
        ("int", (writer, random, _) => writer.Write(random.Next(-500, 500))),
        ("int", (writer, _, row) => writer.Write(row + 1)),
        ("long", (writer, random, _) => writer.Write(random.NextInt64(1L << 44))),
        ("short", (writer, random, _) => writer.Write((short)random.Next(3000))),
        ("byte", (writer, random, _) => writer.Write((byte)random.Next(6))),
        ("bool", (writer, random, _) => writer.Write(random.Next(2) == 0)),
        ("float", (writer, random, _) => writer.Write(random.Next(100_000) / 100f)),
        ("float", (writer, random, _) => writer.Write(random.NextSingle() * 200 - 100)),
        ("double", (writer, random, _) => writer.Write(random.Next(100_000) / 100.0)),
        ("double", (writer, random, _) => writer.Write(random.NextDouble() * 180 - 90)),
        ("decimal", (writer, random, _) => writer.Write(random.Next(100_000) / 100m)),
        ("DateTime", (writer, random, _) => writer.Write(new DateTime(2023, 1, 1).AddSeconds(random.Next(50_000_000)).ToBinary())),
        ("DateTime", (writer, random, row) => writer.Write(new DateTime(2024, 5, 1, 0, 0, 0, DateTimeKind.Utc).AddMinutes(row).AddTicks(random.Next(9_999_999)).ToBinary())),
        ("TimeSpan", (writer, random, _) => writer.Write(TimeSpan.FromSeconds(random.Next(90_000)).Ticks)),
        ("Guid", (writer, random, _) => writer.Write(random.GetItems<byte>([.. Enumerable.Range(0, 256).Select(one => (byte)one)], 16))),
    ];

    public static void Write(string folder, int firstSeed, int files)
    {
        var lines = new List<string> { "file\tstart\trows\tcolumns" };
        for (var seed = firstSeed; seed < firstSeed + files; seed++)
        {
            var random = new Random(seed);
            var (columns, rows) = (random.GetItems(Columns, random.Next(3, 9)), random.Next(30, 90));
            using var writer = new BinaryWriter(File.Create(Path.Combine(Directory.CreateDirectory(folder).FullName, $"rows-{seed}.dat")));
            if (seed % 4 >= 2) { writer.Write("TABLE"); writer.Write((short)2); }
            if (seed % 4 >= 1) writer.Write(rows);
            if (seed % 4 == 3) writer.Write(new DateTime(2024, 1, 1).ToBinary());
            lines.Add($"rows-{seed}.dat\t{writer.BaseStream.Position}\t{rows}\t{string.Join(" ", columns.Select(column => column.Type))}");
            for (var row = 0; row < rows; row++)
                foreach (var column in columns) column.Write(writer, random, row);
        }
        File.WriteAllLines(Path.Combine(folder, "rows.tsv"), lines);
    }
}
#endif

// Writes a file of no known format, and what .NET reads from seeded bytes as each of the inspector's types.
using System.Buffers.Binary;

var random = new Random(1);
byte[] Noise(int length) { var bytes = new byte[length]; random.NextBytes(bytes); return bytes; }
byte[] Written(Action<BinaryWriter> write) { var stream = new MemoryStream(); write(new BinaryWriter(stream)); return stream.ToArray(); }

File.WriteAllBytes(Path.Combine(args[0], "readings.bin"), Written(writer =>
{
    var sensors = new[] { Noise(16), Noise(16) };
    writer.Write(48);
    for (var i = 0; i < 48; i++)
    {
        writer.Write(new DateTime(2024, 5, 1, 9, 30, 0, DateTimeKind.Utc).AddMinutes(30 * i).ToBinary());
        writer.Write(Math.Round(18 + 4 * Math.Sin(i / 8.0), 1) + 0.25);
        writer.Write(sensors[i % 2]);
    }
}));

using var table = File.CreateText(Path.Combine(args[0], "expected.tsv"));
table.WriteLine("label\torder\thex\tvalue");
void Row(string label, byte[] bytes, object value, string order = "little") => table.WriteLine($"{label}\t{order}\t{Convert.ToHexString(bytes)}\t{value}");
const string Time = "yyyy-MM-ddTHH:mm:ss.FFFFFFFK";
for (var i = 0; i < 12; i++)
{
    var bytes = Noise(16);
    Row("Int16", bytes, BinaryPrimitives.ReadInt16BigEndian(bytes), "big");
    Row("Int24", bytes, BitConverter.ToInt32(bytes) << 8 >> 8);
    Row("UInt32", bytes, BitConverter.ToUInt32(bytes));
    Row("Int64", bytes, BinaryPrimitives.ReadInt64BigEndian(bytes), "big");
    Row("UInt64", bytes, BitConverter.ToUInt64(bytes));
    Row("Half", bytes, BitConverter.ToHalf(bytes));
    Row("Single", bytes, BinaryPrimitives.ReadSingleBigEndian(bytes), "big");
    Row("Double", bytes, BitConverter.ToDouble(bytes));
    Row("Guid", bytes, new Guid(bytes));
    Row("Guid", bytes, new Guid(bytes, bigEndian: true), "big");
    Row("TimeSpan", bytes, new TimeSpan(BitConverter.ToInt64(bytes)));
    Row("Unix time", bytes, DateTimeOffset.FromUnixTimeSeconds(BitConverter.ToInt32(bytes)).UtcDateTime.ToString(Time));
    var money = new decimal(random.Next(), i % 2 * random.Next(), i % 3 / 2 * random.Next(), i % 4 == 0, (byte)random.Next(29));
    Row("Decimal", Written(writer => writer.Write(money)), money);
    var number = random.NextInt64() >> (5 * i);
    Row("7-bit", Written(writer => writer.Write7BitEncodedInt64(number)), number);
    var time = new DateTime(1990, 1, 1, 0, 0, 0, (DateTimeKind)(i % 2)).AddTicks(random.NextInt64(1L << 54) / (long)Math.Pow(10, i) * (long)Math.Pow(10, i));
    var utc = DateTime.SpecifyKind(time, DateTimeKind.Utc);
    var milliseconds = new DateTimeOffset(utc).ToUnixTimeMilliseconds();
    Row("DateTime", BitConverter.GetBytes(time.ToBinary()), time.ToString(Time));
    Row("FILETIME", BitConverter.GetBytes(utc.ToFileTimeUtc()), utc.ToString(Time));
    Row("Unix ms", BitConverter.GetBytes(milliseconds), DateTimeOffset.FromUnixTimeMilliseconds(milliseconds).UtcDateTime.ToString(Time));
}
foreach (var half in new[] { (Half)0.1, (Half)1024, Half.MaxValue, Half.Epsilon, Half.NegativeInfinity, Half.NaN }) Row("Half", BitConverter.GetBytes(half), half);
Row("String", Written(writer => { writer.Write("Åse 🎶"); writer.Write(7); }), "\"Åse 🎶\"");

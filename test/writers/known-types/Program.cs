// One stream for each value in NAME.bin, and on the same line of NAME.jsonl what the live object holds.
using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
using System.Runtime.Serialization.Formatters.Binary;

static class Program
{
    static void Main(string[] args)
    {
        AppContext.SetSwitch("Switch.System.Data.AllowUnsafeSerializationFormatBinary", true);
        var (folder, runtime) = (args[0], args[1]);
        Write(Values.All(), folder, runtime);
        Write(MoreValues.All(), folder, "more-" + runtime);
#if MONO
        Pictures.Write(folder);
#else
        File.WriteAllLines(Path.Combine(folder, "decimals.tsv"), Decimals());
#endif
    }

    static void Write(IEnumerable<object> values, string folder, string name)
    {
        var streams = new List<byte>();
        var lines = new List<string>();
        foreach (var value in values)
        {
            try { streams.AddRange(Serialize(value)); }
            catch (Exception refusal) when (refusal is SerializationException || refusal is PlatformNotSupportedException)
            {
                Console.WriteLine($"{name} leaves out {value.GetType().Name}, which does not serialize.");
                continue;
            }
            lines.Add(Plain.Json(value));
        }
        File.WriteAllBytes(Path.Combine(folder, name + ".bin"), streams.ToArray());
        File.WriteAllLines(Path.Combine(folder, name + ".jsonl"), lines);
    }

    public static byte[] Serialize(object graph)
    {
        var stream = new MemoryStream();
        new BinaryFormatter().Serialize(stream, graph);
        return stream.ToArray();
    }

    // What BinaryFormatter makes of a Decimal that is spelled in an unusual way.
    static IEnumerable<string> Decimals()
    {
        yield return "text\tvalue";
        var random = new Random(1);
        Func<int, string> digits = most => string.Concat(Enumerable.Range(0, random.Next(most)).Select(_ => "0123456789059"[random.Next(13)]));
        var texts = "002501.50|2501-|+7| 7 |1,234.5|.5|5.|-0|-0.00|1e3|--1|-1-|,1|1.2,3|- 1|1 -|79228162514264337593543950335|79228162514264337593543950335.5|79228162514264337593543950336|0.00000000000000000000000000005|0.00000000000000000000000000015|0.00000000000000000000000000025|0.000000000000000000000000000251|7.92281625142643375935439503355|0.000000000000000000000000000000"
            .Split('|').Concat(Enumerable.Range(0, 150).Select(_ => digits(32) + "." + digits(32)));
        var head = Serialize(new[] { 1m }).Take(27).ToArray();
        foreach (var text in texts)
        {
            var stream = head.Concat(new[] { (byte)text.Length }).Concat(text.Select(c => (byte)c)).Concat(new byte[] { 11 });
            string value;
            try { value = ((decimal[])new BinaryFormatter().Deserialize(new MemoryStream(stream.ToArray())))[0].ToString(CultureInfo.InvariantCulture); }
            catch (Exception) { value = "refused"; }
            yield return $"{text}\t{value}";
        }
    }
}

using System.Text;
using static Graphs;

/// <summary>For each kind of advice, a graph that should get it, and the same data with the advice taken.</summary>
static class AdvisedForms
{
    public static IEnumerable<(string Id, object Before, object After)> All()
    {
        var repeated = Many(400, i => Word(i % 25));
        yield return ("share-strings", repeated, repeated.Select(string.Intern).ToArray());

        var words = Many(500, Word);
        var offset = 0;
        var lengths = words.Select(word => word.Length).ToArray();
        var offsets = lengths.Select(length => (offset += length) - length).ToArray();
        yield return ("pool-strings", words, new Pool { Text = Encoding.UTF8.GetBytes(string.Concat(words)), Offsets = offsets, Lengths = lengths });

        var dictionary = Filled(new Dictionary<int, string>(), 600, (map, n) => map[n] = Word(n));
        yield return ("sorted-arrays", dictionary, new Sorted { Keys = [.. dictionary.Keys], Values = [.. dictionary.Values] });

        yield return ("structs", Many(400, i => new Point { X = i }), Many(400, i => new PointStruct { X = i }));
        yield return ("unbox", Many(400, i => (object)i), Many(400, i => i));

        var labelled = Many(400, i => new Labelled { Colour = new string(((Colour)(i % 3)).ToString()), Id = i });
        yield return ("enum", labelled, Many(400, i => new Coloured { Colour = (Colour)(i % 3), Id = i }));

        var grown = Filled(new List<long>(), 520, (list, n) => list.Add(n));
        yield return ("trim-capacity", grown, grown.ToArray().ToList());
    }
}

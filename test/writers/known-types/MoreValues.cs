// Views of collections, F#'s collections, SqlTypes, and tables whose schema is unusual or left out.
using System;
using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.Data;
using System.Data.SqlTypes;
using System.IO;
using System.Linq;
using System.Runtime.Serialization;
#if !MONO
using Microsoft.FSharp.Collections;
#endif

[Serializable] class Scores : SortedSet<int>
{
    public Scores() { }
    protected Scores(SerializationInfo info, StreamingContext context) : base(info, context) { }
}
[Serializable] class Trail : LinkedList<string>
{
    public Trail() { }
    public string Owner = "Ada";
    protected Trail(SerializationInfo info, StreamingContext context) : base(info, context) { }
    public override void GetObjectData(SerializationInfo info, StreamingContext context)
    {
        base.GetObjectData(info, context);
        info.AddValue("Owner", Owner);
    }
}
[Serializable] class Fields : OrderedDictionary
{
    public Fields() { }
    protected Fields(SerializationInfo info, StreamingContext context) : base(info, context) { }
}
// It has the members of a LinkedList, and is none.
[Serializable] class Packet { public int Version = 1; public int Count = 3; public int[] Data = { 4, 5, 6 }; }
[Serializable] class TypedSet : DataSet
{
    public override SchemaSerializationMode SchemaSerializationMode { get; set; } = SchemaSerializationMode.ExcludeSchema;
}

static class MoreValues
{
    public static IEnumerable<object> All()
    {
        var numbers = new[] { 1, 2, 3, 4 };
        yield return new ArraySegment<int>(numbers, 1, 2);
        yield return new ArraySegment<string>(new[] { "a", null, null, null }, 0, 2);
        yield return new ArrayList(numbers).GetRange(1, 3);
        yield return new ArrayList(numbers).GetRange(1, 3).GetRange(1, 1);
        var pairs = new Dictionary<string, int> { { "b", 2 }, { "a", 1 } };
        foreach (var map in new IDictionary[] { pairs, new SortedDictionary<string, int>(pairs), new SortedList<string, int>(pairs),
            new ReadOnlyDictionary<string, int>(pairs), new SortedList(pairs), new Hashtable { { "a", 1 } }, new Dictionary<int, int>() })
        {
            yield return map.Keys;
            yield return map.Values;
        }
        yield return new ConcurrentStack<int>(numbers);
        yield return new ConcurrentStack<int>();
        var queue = new ConcurrentQueue<int>();
        for (var i = 0; i < 70; i++) queue.Enqueue(i);
        queue.TryDequeue(out _);
        yield return queue;
        yield return new ConcurrentBag<int> { 1 };
        yield return new Scores { 3, 1, 2 };
        yield return new Scores();
        yield return new SortedSet<int>(numbers).GetViewBetween(2, 3);
        var trail = new Trail();
        trail.AddLast("b");
        trail.AddFirst("a");
        yield return trail;
        yield return new Fields { { "b", 2 }, { "a", 1 } };
        yield return new Fields();
        yield return new Packet();
#if !MONO
        var list = ListModule.OfSeq(numbers);
        yield return new object[] { list.Tail, list, FSharpList<string>.Empty, FSharpList<string>.Cons(null, FSharpList<string>.Empty) };
        yield return MapModule.OfSeq(pairs.Select(pair => Tuple.Create(pair.Key, pair.Value)));
        yield return new object[] { SetModule.OfSeq(numbers), SetModule.Empty<int>(), MapModule.Empty<string, int>() };
#endif
        var sql = new object[] { new SqlBoolean(true), new SqlBoolean(false), new SqlByte(200), new SqlInt16(-3), new SqlInt32(7), new SqlInt64(long.MinValue),
            new SqlSingle(0.1f), new SqlDouble(1.5e-7), new SqlMoney(-12.5m), new SqlDecimal(-0.05m), SqlDecimal.Parse("12345678901234567890123456789012345.678"),
            new SqlDateTime(new DateTime(1899, 5, 1, 9, 30, 0, 7)), new SqlString("é"), new SqlGuid("46ffcf95-9c69-4b3c-8a7e-0123456789ab"), new SqlBinary(new byte[] { 1, 2 }) };
        foreach (var value in sql)
        {
            yield return value;
            yield return value.GetType().GetField("Null").GetValue(null);
        }
        foreach (var format in new[] { SerializationFormat.Xml, SerializationFormat.Binary })
            foreach (var table in new[] { SqlTable(sql.Where(one => format == SerializationFormat.Xml || one.GetType().IsSerializable).ToArray()), Times(), FromSchema() })
            {
                table.RemotingFormat = format;
                yield return table;
            }
        var typed = new TypedSet();
        typed.Tables.Add(Values.Table("Stock", "Id,Note,Name", new object[] { "1", "old", "a" }, new object[] { "2", "b", "c" }));
        typed.Tables[0].Rows[0]["Note"] = DBNull.Value;
        yield return typed;
        var annotated = new DataSet("Annotated");
        annotated.Tables.Add(Values.Table("Stock", "Id,Name", new object[] { 1, "\u0001<![CDATA[" }));
        annotated.Tables[0].ExtendedProperties["DataType"] = annotated.Tables[0].Columns[0].ExtendedProperties["DataType"] = "mine";
        yield return annotated;
    }

    static DataTable SqlTable(object[] values)
    {
        var table = Values.Table("Sql", string.Join(",", values.Select((_, i) => "C" + i)), values);
        table.Rows.Add(table.NewRow());
        return table;
    }

    static DataTable Times()
    {
        var table = new DataTable("Times");
        table.Columns.Add("Anything", typeof(object));
        table.Columns.Add(new DataColumn("Local", typeof(DateTime)) { DateTimeMode = DataSetDateTime.Local });
        foreach (DateTimeKind kind in Enum.GetValues(typeof(DateTimeKind)))
            table.Rows.Add(new DateTime(2024, 5, 13, 21, 10, 0, kind), new DateTime(2024, 1 + 3 * (int)kind, 2));
        return table;
    }

    static DataTable FromSchema()
    {
        var types = "positiveInteger negativeInteger nonNegativeInteger nonPositiveInteger integer hexBinary NMTOKEN time gYear".Split(' ');
        var columns = string.Concat(types.Select(type => $"<xs:element name='{type}' type='xs:{type}' />"));
        var set = new DataSet();
        set.ReadXmlSchema(new StringReader("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'><xs:element name='Row'>" +
            $"<xs:complexType><xs:sequence>{columns}</xs:sequence></xs:complexType></xs:element></xs:schema>"));
        var day = new DateTime(2024, 5, 1);
        set.Tables[0].Rows.Add(ulong.MaxValue, -5, 0, -7, 9, new byte[] { 1, 2 }, "word", day, day);
        return set.Tables[0].Copy();
    }
}

// The plain form of a live object, from its public members and from reflection: never from its stream.
using System;
using System.Collections;
using System.Collections.Generic;
using System.Collections.Specialized;
using System.Data;
using System.Data.SqlTypes;
using System.Drawing;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Net;
using System.Reflection;
using System.Runtime.Serialization.Formatters.Binary;
using System.Text;
using System.Text.RegularExpressions;

static class Plain
{
    const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static string Json(object value)
    {
        if (value == null || value is DBNull) return "null";
        if (value is INullable sql) return sql.IsNull ? "null" : value is SqlDecimal ? value.ToString() : Json(value.GetType().GetProperty("Value").GetValue(value));
        if (value is bool flag) return flag ? "true" : "false";
        if (value is string || value is char || value is StringBuilder || value is Guid || value is IPAddress ) return Quote(value.ToString());
        if (value is Type type) return Quote(type.FullName);
        if (value is Uri uri) return Quote(uri.OriginalString);
        if (value is CultureInfo culture) return Quote(culture.Name);
        if (value is DateTime || value is DateTimeOffset) return Quote(((IFormattable)value).ToString("o", null));
        if (value is TimeSpan span) return Quote(span.ToString("c"));
        if (value is double real && double.IsInfinity(real)) return Quote(real.ToString(CultureInfo.InvariantCulture));
        if (value is Enum named) return named.ToString("D");
        if (value is IFormattable number) return number.ToString(null, CultureInfo.InvariantCulture);
        if (value is Color color) return Quote( color.IsNamedColor ? color.Name : $"#{color.ToArgb():X8}");
        if (value is MemoryStream stream) return Json(stream.ToArray());
        if (value is byte[] bytes) return bytes.Length > 30 ? Json(new BinaryFormatter().Deserialize(new MemoryStream(bytes))) : Quote(Convert.ToBase64String(bytes));
        if (value is Array grid && grid.Rank == 2)
            return $"{{\"lowerBounds\":[{grid.GetLowerBound(0)},{grid.GetLowerBound(1)}],\"items\":{Items(Indices(grid, 0).Select(i => Items(Indices(grid, 1).Select(j => Json(grid.GetValue(i, j))))))}}}";
        if (value is DataSet set) return Members(set.Tables.Cast<DataTable>().Select(one => Member(one.TableName, Json(one))));
        if (value is DataTable table)
            return Items(table.Rows.Cast<DataRow>().Where(row => row.RowState != DataRowState.Deleted).Select(row =>
                Members(table.Columns.Cast<DataColumn>().Select(column => Member(column.ColumnName, Json(Cell(row, column)))))));
        if (value is NameValueCollection names) return Members(names.AllKeys.Select(key => Member(key, Json(names.GetValues(key) ?? new string[0]))));
        var own = OwnFields(value).ToList();
        if (!(value is IEnumerable items)) return Members(own);
        if (value.GetType().Name == "FSharpMap`2") return Members(((IEnumerable<KeyValuePair<string, int>>)value).Select(pair => Member(pair.Key, Json(pair.Value))));
        var content = value is IDictionary map
            ? Members(map.Keys.Cast<object>().Select(key => Member(key.ToString(), Json(map[key]))))
            : Items(items.Cast<object>().Select(Json));
        return own.Count == 0 ? content : Members(own.Concat(new[] { Member("Items", content) }));
    }

    // XML is written with an unfinished edit's values. The binary form keeps a local time, or one of the default mode,
    // in UTC, and not the zone that it was converted from.
    static object Cell(DataRow row, DataColumn column)
    {
        var isBinary = row.Table.RemotingFormat == SerializationFormat.Binary;
        var cell = row[column, isBinary ? DataRowVersion.Current : DataRowVersion.Default];
        var isConverted = isBinary && column.DateTimeMode == DataSetDateTime.UnspecifiedLocal;
        if (!(cell is DateTime time)) return cell;
        return isBinary && (time.Kind == DateTimeKind.Local || (isConverted && column.DataType != typeof(object))) ? time.ToUniversalTime() : cell;
    }

    static IEnumerable<string> OwnFields(object value)
    {
        var taken = new HashSet<string>();
        for (var type = value.GetType(); type.Namespace == null || type == typeof(Point); type = type.BaseType)
            foreach (var field in type.GetFields(Declared))
            {
                var name = Regex.Replace(field.Name, "<(.*)>k__BackingField", "$1");
                yield return Member(taken.Add(name) ? name : $"{type.Name}+{name}", Json(field.GetValue(value)));
            }
    }

    static IEnumerable<int> Indices(Array array, int rank) => Enumerable.Range(array.GetLowerBound(rank), array.GetLength(rank));
    static string Items(IEnumerable<string> items) => $"[{string.Join(",", items)}]";
    static string Members(IEnumerable<string> members) => "{" + string.Join(",", members) + "}";
    static string Member(string name, string json) => $"{Quote(name)}:{json}";
    static string Quote(string text) => "\"" + Regex.Replace(text, "[^ !#-\\[\\]-~]", match => $"\\u{(int)match.Value[0]:x4}") + "\"";
}

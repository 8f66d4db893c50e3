using System.Data;

/// <summary>What a loaded DataTable takes besides its values, from the differences between small tables.</summary>
static class TableCosts
{
    public static string Json()
    {
        string In(SerializationFormat format)
        {
            long Of(int columns, int rows, int sets = 0, int tables = 1)
            {
                var all = Graphs.Many(tables, n => Table($"T{n}", columns, rows, format));
                if (sets == 0) return Measure.HeapBytes(Measure.Serialize(all[0]));
                var set = new DataSet { RemotingFormat = format };
                set.Tables.AddRange(all);
                return Measure.HeapBytes(Measure.Serialize(set));
            }
            // Rows sit in a tree with pages of 32 nodes, and from the 128th row on of 256. The XML form loads with room
            // for 128 records, and the binary form with room for just its rows.
            var isBinary = format == SerializationFormat.Binary;
            const int Record = 2 * sizeof(int) + sizeof(long);
            var (few, room) = (Of(2, 33), isBinary ? 33 : 128);
            var perRow = (Of(2, 63) - few) / 30.0;
            var node = (Of(2, 128) - Of(2, 127) - perRow) / 256;
            var row = perRow - (isBinary ? Record : 0);
            var column = (Of(10, 33) - few) / 8.0 - room * sizeof(int);
            var table = few - 2 * column - 33 * row - 64 * node - room * Record;
            var inSet = (Of(2, 33, 1, 3) - Of(2, 33, 1)) / 2.0;
            return $"{{ \"table\": {table:F0}, \"tableInSet\": {table + inSet - few:F0}, \"set\": {Of(2, 33, 1) - inSet:F0}, \"column\": {column:F0}, \"row\": {row:F0}, \"node\": {node:F0} }}";
        }
        return $"{{\n    \"xml\": {In(SerializationFormat.Xml)},\n    \"binary\": {In(SerializationFormat.Binary)}\n  }}";
    }

    static DataTable Table(string name, int columns, int rows, SerializationFormat format)
    {
        var table = new DataTable(name) { RemotingFormat = format };
        for (var i = 0; i < columns; i++) table.Columns.Add($"Column{i}", typeof(int));
        for (var i = 0; i < rows; i++) table.Rows.Add(Graphs.Many<object>(columns, n => n));
        table.AcceptChanges();
        return table;
    }
}

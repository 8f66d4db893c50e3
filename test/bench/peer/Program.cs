// The benchmark's peers: a bare decode with Microsoft's own reader, and a BinaryReader loop that builds rows.
using System.Formats.Nrbf;

using var file = new FileStream(args[1], FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 1 << 16);
if (args[0] == "nrbf")
{
    Console.WriteLine(NrbfDecoder.Decode(file).RecordType);
    return;
}
var reader = new BinaryReader(file);
var table = new Table { Rows = new(reader.ReadInt32()) };
while (table.Rows.Count < table.Rows.Capacity)
    table.Rows.Add(new Row(reader.ReadInt32(), reader.ReadString(), reader.ReadDouble(), reader.ReadBoolean(), DateTime.FromBinary(reader.ReadInt64())));
Console.WriteLine(table.Rows.Count);

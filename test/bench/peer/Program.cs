// The benchmark's peer: a bare decode with Microsoft's own reader.
using System.Formats.Nrbf;

using var file = new FileStream(args[0], FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 1 << 16);
Console.WriteLine(NrbfDecoder.Decode(file).RecordType);

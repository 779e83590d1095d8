using System.Text;

namespace Faint.Instruments.Nd2;

/// <summary>The named chunks of an ND2, found through the map at its end.</summary>
internal sealed class Nd2File
{
    private const int ChunkHeaderBytes = 16, Magic = 0x0ABECEDA;
    private const string MapEnd = "ND2 CHUNK MAP SIGNATURE 0000001!";
    private readonly Dictionary<string, long> chunks = [];

    public Nd2File(Stream stream)
    {
        Stream = stream;
        int tailBytes = MapEnd.Length + sizeof(long);
        Fields tail = stream.ReadHeader(Math.Max(stream.Length - tailBytes, 0), tailBytes);
        if (tail.Latin1(0, MapEnd.Length) != MapEnd)
        {
            throw new BadInputException(
                "it has no map of its chunks, so it is truncated or its acquisition did not finish; copy it again, or repair it in NIS-Elements");
        }

        var (start, length) = Contents(tail.Int64(MapEnd.Length));
        Fields map = stream.ReadHeader(start, length);
        for (int at = 0; ;)
        {
            int nameBytes = map.Slice(at, map.Length - at).IndexOf((byte)'!') + 1;
            string name = nameBytes > 0 ? map.Latin1(at, nameBytes) : throw Faults.Damaged("its map of chunks has no end");
            if (name == MapEnd)
                break;
            chunks[name.TrimEnd('!')] = map.Int64(at + nameBytes);
            at += nameBytes + 2 * sizeof(long);
        }
    }

    public Stream Stream { get; }

    /// <summary>How many frames the map lists.</summary>
    public int CountFrames() => chunks.Keys.Count(name => name.StartsWith(FrameName(null), StringComparison.Ordinal));

    public bool HasFrame(long number) => chunks.ContainsKey(FrameName(number));

    /// <summary>Where the pixels of a frame lie. Its time comes before them.</summary>
    public (long Start, long Length) Pixels(long number)
    {
        var (start, length) = Contents(chunks[FrameName(number)]);
        return (start + sizeof(double), length - sizeof(double));
    }

    /// <summary>A chunk of settings, which is binary from version 3 of the format, and XML before. It is empty if the file lacks it.</summary>
    public Variant ReadSettings(string name, string suffix = "")
    {
        if (Read($"{name}LV{suffix}") is { Length: > 0 } binary)
            return LiteVariant.Decode(binary.Bytes)[0];
        return Read(name + suffix) is { Length: > 0 } xml ? Variant.Of(MetadataXml.Parse(Encoding.UTF8.GetString(xml.Bytes)))[0] : Variant.Absent;
    }

    /// <summary>A number that was recorded with each frame, by the frame's number.</summary>
    public Func<long, double?> ReadColumn(string name)
    {
        Fields column = Read("CustomData|" + name);
        return frame => frame < column.Length / sizeof(double) ? column.Double(frame * sizeof(double)) : null;
    }

    private static string FrameName(long? number) => $"ImageDataSeq|{number}";

    private Fields Read(string name)
    {
        var (start, length) = chunks.TryGetValue(name, out long position) ? Contents(position) : default;
        return Stream.ReadHeader(start, length);
    }

    private (long Start, long Length) Contents(long position)
    {
        Fields header = Stream.ReadHeader(position, ChunkHeaderBytes);
        if (header.Int32(0) != Magic)
            throw Faults.Damaged($"it has no chunk at byte {position}");
        long start = position + ChunkHeaderBytes + (uint)header.Int32(4);
        Stream.CheckHolds(start, header.Int64(8));
        return (start, header.Int64(8));
    }
}

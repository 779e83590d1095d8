using System.Text;
using System.Text.Json;

namespace Faint.Formats.NdTiff;

/// <summary>One plane of an NDTiff: its place along each axis, as a number or a name, and where its pixels and metadata lie.</summary>
internal sealed record NdTiffEntry(IReadOnlyDictionary<string, string> Axes, string File, NdTiffPlane Plane, long Pixels)
{
    public (long Start, long Length) Metadata { get; init; }
}

/// <summary>The size and type of a plane's pixels.</summary>
internal readonly record struct NdTiffPlane(int Width, int Height, int Samples, int Bits)
{
    public long RowBytes => (long)Width * Samples * Bits / 8;
}

/// <summary>The file that lists every plane of a data set, in the order of acquisition.</summary>
internal static class NdTiffIndex
{
    public const string Name = "NDTiff.index";
    private const int LongestText = 1 << 16;

    public static List<NdTiffEntry> Read(Stream stream)
    {
        List<NdTiffEntry> entries = [];
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        try
        {
            // The index of an acquisition that was cut off ends in the zeros that it was made of.
            while (stream.Position < stream.Length && ReadText(reader) is { Length: > 0 } axes)
            {
                Limits.CheckSize(1, 1, entries.Count + 1);
                entries.Add(ReadEntry(axes, reader));
            }
        }
        catch (EndOfStreamException)
        {
            throw Faults.Damaged($"its {Name} ends within an entry");
        }

        return entries.Count > 0 ? entries : throw Faults.Damaged($"its {Name} lists no image");
    }

    private static NdTiffEntry ReadEntry(string axes, BinaryReader reader)
    {
        string file = ReadText(reader);
        uint pixels = reader.ReadUInt32(), width = reader.ReadUInt32(), height = reader.ReadUInt32();
        uint type = reader.ReadUInt32(), compression = reader.ReadUInt32();
        uint metadata = reader.ReadUInt32(), metadataLength = reader.ReadUInt32(), metadataCompression = reader.ReadUInt32();
        Limits.CheckSize(width, height, 1);

        // Cameras of 10, 11, 12 and 14 bits have types of their own, and are stored in 16.
        var (samples, bits) = (type, compression) switch
        {
            (0, 0) => (1, 8),
            (2, 0) => (3, 8),
            (1 or (>= 3 and <= 6), 0) => (1, 16),
            _ => throw new BadInputException(
                $"NDTiff with pixel type {type} and compression {compression} is not read; save it from Micro-Manager as an image stack file"),
        };
        return new NdTiffEntry(Places(axes), file, new NdTiffPlane((int)width, (int)height, samples, bits), pixels)
        {
            Metadata = (metadata, metadataCompression == 0 ? metadataLength : 0),
        };
    }

    private static Dictionary<string, string> Places(string json)
    {
        Dictionary<string, string> places = new(StringComparer.OrdinalIgnoreCase);
        foreach (var (axis, place) in LooseJson.Parse(json).Members() ?? throw Faults.Damaged($"its {Name} has axes that are no JSON"))
            places[axis] = place.ValueKind == JsonValueKind.String ? place.Words() ?? "" : place.GetRawText();
        return places;
    }

    private static string ReadText(BinaryReader reader)
    {
        uint length = reader.ReadUInt32();
        var bytes = new byte[length <= LongestText ? length : throw Faults.Damaged($"its {Name} has a text of {length} bytes")];
        reader.ReadExactly(bytes);
        return Encoding.UTF8.GetString(bytes);
    }
}

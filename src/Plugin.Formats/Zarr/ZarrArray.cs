using System.Buffers.Binary;
using System.Text.Json;

namespace Faint.Formats.Zarr;

/// <summary>An array's layout, and the reading of its chunks, from files of their own or from shards.</summary>
internal sealed class ZarrArray
{
    private const int EntryBytes = 2 * sizeof(long), MostRank = 8;
    private readonly ZarrNode node;
    private readonly string prefix = "", separator;
    private readonly ZarrCodecs codecs;
    private readonly Shards? shards;
    private (string Name, byte[] Entries) lastIndex = ("", []);

    public ZarrArray(ZarrNode node)
    {
        this.node = node;
        JsonElement array = node.ArrayMetadata;
        if (array.ValueKind == JsonValueKind.Undefined)
            throw Faults.Damaged($"the array {node.Path} is missing");
        Shape = Lengths(array.Member("shape"), null);
        if (!node.IsVersion3)
        {
            Chunk = Lengths(array.Member("chunks"), Shape.Length);
            separator = array.Member("dimension_separator").Words() ?? ".";
            codecs = ZarrCodecs.OfVersion2(array, Shape.Length);
            Samples = NumPyTypes.Parse(array.Member("dtype").Words() ?? "with named fields");
        }
        else
        {
            JsonElement keys = array.Member("chunk_key_encoding"), all = array.Member("codecs");
            bool isOldKey = ZarrCodecs.NameOf(keys) == "v2";
            separator = keys.Member("configuration").Member("separator").Words() ?? (isOldKey ? "." : "/");
            prefix = isOldKey ? "" : "c" + separator;
            Chunk = Lengths(array.Member("chunk_grid").Member("configuration").Member("chunk_shape"), Shape.Length);
            if (all.Items().ToArray() is [JsonElement only] && ZarrCodecs.NameOf(only) == ZarrCodecs.Sharding)
            {
                JsonElement settings = only.Member("configuration");
                long[] inner = Lengths(settings.Member("chunk_shape"), Shape.Length);
                (shards, Chunk, all) = (Shards.Of(settings, Chunk, inner), inner, settings.Member("codecs"));
            }

            codecs = ZarrCodecs.OfVersion3(all, Shape.Length);
            Samples = NumPyTypes.Parse(NumPyName(array.Member("data_type").Words())) with { BigEndian = codecs.IsBigEndian };
        }

        if (separator is not ("." or "/"))
            throw Faults.Damaged("its chunks' names have an unknown separator");
        Limits.CheckUnpacked(ChunkLength * Math.Max(Samples.Bytes, sizeof(float)), int.MaxValue);
        Fill = FillOf(array.Member("fill_value"));
    }

    public long[] Shape { get; }

    public long[] Chunk { get; }

    public Samples Samples { get; }

    /// <summary>The value of a chunk that is not stored.</summary>
    public float Fill { get; }

    public double ChunkLength => Chunk.Aggregate(1.0, (product, length) => product * length);

    /// <summary>The number of values from one place along an axis of a chunk to the next.</summary>
    public int Stride(int axis) =>
        (int)codecs.Order.SkipWhile(other => other != axis).Skip(1).Aggregate(1L, (product, other) => product * Chunk[other]);

    /// <summary>The bytes of the chunk at this place in the grid, or null if it is not stored.</summary>
    public byte[]? Read(long[] place)
    {
        IEnumerable<long> outer = shards is null ? place : place.Zip(shards.Chunks, (at, count) => at / count);
        if (node.Source.Find(node.Path + prefix + string.Join(separator, outer)) is not SourceFile file)
            return null;
        using Stream stream = file.Open();
        var (start, length) = shards is null ? (0, file.Length) : Locate(file, stream, place);
        if ((start, length) == (-1, -1))
            return null;
        Limits.CheckUnpacked(ChunkLength * Samples.Bytes, length);
        var bytes = new byte[(int)ChunkLength * Samples.Bytes];
        codecs.Unpack(Piece(file, stream, start, length, bytes.Length), bytes);
        return bytes;
    }

    private static long[] Lengths(JsonElement list, int? rank)
    {
        long[] lengths = [.. list.Items().Select(item => item.Number() is >= 1 and <= int.MaxValue and var length ? (long)length : 0)];
        return lengths.Contains(0) || lengths.Length is 0 or > MostRank || lengths.Length != (rank ?? lengths.Length)
            ? throw Faults.Damaged("it has no valid shape, or no regular grid of chunks")
            : lengths;
    }

    private static string NumPyName(string? type) => type switch
    {
        "bool" => "b1",
        ['u' or 'i' or 'f' or 'c', ..] when int.TryParse(string.Concat(type.SkipWhile(char.IsLetter)), out int bits) => $"{type[0]}{bits / 8}",
        _ => type ?? "with named fields",
    };

    private static byte[] Piece(SourceFile file, Stream stream, long start, long length, long unpacked)
    {
        // No codec makes data much larger.
        if (start < 0 || length < 0 || length > file.Length - start || length > Math.Min(2 * unpacked + (1 << 16), int.MaxValue / 2))
            throw Faults.Damaged($"{file.Name} is not of the size that its chunks need");
        var bytes = new byte[length];
        stream.Position = start;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private float FillOf(JsonElement value) => value.Words() switch
    {
        "NaN" => float.NaN,
        "Infinity" => float.PositiveInfinity,
        "-Infinity" => float.NegativeInfinity,
        ['0', 'x', .. var digits] when digits.Length == 2 * Samples.Bytes && digits.All(char.IsAsciiHexDigit) =>
            Decoded(Convert.FromHexString(digits)),
        _ => (float)(value.Number() ?? (value.ValueKind == JsonValueKind.True ? 1 : 0)),
    };

    private float Decoded(byte[] bigEndian)
    {
        Span<float> value = stackalloc float[1];
        (Samples with { BigEndian = true }).Decode(bigEndian, value);
        return value[0];
    }

    private (long Start, long Length) Locate(SourceFile file, Stream stream, long[] place)
    {
        if (lastIndex.Name != file.Name)
        {
            var entries = new byte[shards!.Entries * EntryBytes];
            long stored = entries.Length + shards.ChecksumBytes;
            shards.Index.Unpack(Piece(file, stream, shards.IsIndexFirst ? 0 : file.Length - stored, stored, stored), entries);
            lastIndex = (file.Name, entries);
        }

        int number = (int)place.Zip(shards!.Chunks).Aggregate(0L, (sum, axis) => sum * axis.Second + axis.First % axis.Second);
        return (Entry(number * EntryBytes), Entry(number * EntryBytes + sizeof(long)));

        long Entry(int at) => shards.Index.IsBigEndian
            ? BinaryPrimitives.ReadInt64BigEndian(lastIndex.Entries.AsSpan(at))
            : BinaryPrimitives.ReadInt64LittleEndian(lastIndex.Entries.AsSpan(at));
    }

    /// <summary>A shard has so many chunks along each axis, and an index of where they lie.</summary>
    private sealed record Shards(long[] Chunks, int Entries, ZarrCodecs Index, int ChecksumBytes, bool IsIndexFirst)
    {
        public static Shards Of(JsonElement settings, long[] outer, long[] inner)
        {
            long[] chunks = [.. outer.Zip(inner, (shard, chunk) => shard % chunk == 0 ? shard / chunk : 0)];
            double entries = chunks.Aggregate(1.0, (product, count) => product * count);
            if (entries == 0 || entries * EntryBytes > Limits.HeaderBytes)
                throw Faults.Damaged("its shards do not hold a whole and modest number of chunks");
            JsonElement codecs = settings.Member("index_codecs");
            string[] names = [.. codecs.Items().Select(ZarrCodecs.NameOf)];
            return names is ["bytes"] or ["bytes", "crc32c"]
                ? new Shards(
                    chunks, (int)entries, ZarrCodecs.OfVersion3(codecs, 1), sizeof(uint) * (names.Length - 1),
                    settings.Member("index_location").Words() == "start")
                : throw ZarrCodecs.NotRead("an unusual index of shards");
        }
    }
}

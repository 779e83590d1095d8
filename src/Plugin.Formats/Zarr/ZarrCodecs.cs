using System.Buffers.Binary;
using System.Numerics;
using System.Text.Json;

namespace Faint.Formats.Zarr;

/// <summary>How a chunk's bytes are made from its numbers.</summary>
/// <param name="Order">The array's axes in the order stored, slowest first.</param>
/// <param name="Unpack">Undoes the compression and checks any checksum.</param>
/// <param name="IsBigEndian">In Zarr 2 the type says this.</param>
internal sealed record ZarrCodecs(int[] Order, Codec Unpack, bool IsBigEndian)
{
    public const string Sharding = "sharding_indexed";

    public static BadInputException NotRead(string codec) =>
        new($"its chunks are encoded with {codec}, which faint does not read; write it again with zstd, gzip, or Blosc with LZ4 or zstd");

    public static ZarrCodecs OfVersion2(JsonElement array, int rank)
    {
        foreach (JsonElement filter in array.Member("filters").Items())
            throw NotRead($"the filter {Text.Escape(filter.Member("id").Words() ?? "")}");
        IEnumerable<int> axes = Enumerable.Range(0, rank);
        Codec codec = array.Member("compressor").Member("id").Words() is string name ? Compressor(name) : Codecs.Copy;
        return new ZarrCodecs([.. array.Member("order").Words() == "F" ? axes.Reverse() : axes], codec, false);
    }

    public static ZarrCodecs OfVersion3(JsonElement codecs, int rank)
    {
        var all = new ZarrCodecs([.. Enumerable.Range(0, rank)], Codecs.Copy, false);
        bool isPacked = false;
        foreach (JsonElement codec in codecs.Items())
        {
            JsonElement settings = codec.Member("configuration");
            switch (NameOf(codec))
            {
                case "bytes":
                    all = all with { IsBigEndian = settings.Member("endian").Words() == "big" };
                    break;
                case "transpose":
                    int[] order = [.. settings.Member("order").Items().Select(axis => (int)(axis.Number() ?? -1))], earlier = all.Order;
                    all = order.Order().SequenceEqual(Enumerable.Range(0, rank))
                        ? all with { Order = Array.ConvertAll(order, axis => earlier[axis]) }
                        : throw Faults.Damaged("its order of axes is no permutation");
                    break;
                case "crc32c":
                    Codec inner = all.Unpack;
                    all = all with { Unpack = (packed, bytes) => inner(Checked(packed), bytes) };
                    isPacked = true;
                    break;
                case var name:
                    all = all with { Unpack = isPacked ? throw NotRead($"{Text.Escape(name)} on top of another codec") : Compressor(name) };
                    isPacked = true;
                    break;
            }
        }

        return all;
    }

    public static string NameOf(JsonElement codec) => codec.Words() ?? codec.Member("name").Words() ?? "";

    private static Codec Compressor(string name) => name.Replace("numcodecs.", "", StringComparison.Ordinal) switch
    {
        "blosc" => Blosc.Unpack,
        "zstd" => Codecs.Zstd,
        "gzip" => Codecs.Gzip,
        "zlib" => Codecs.Zlib,
        "lz4" => (packed, bytes) => Codecs.Lz4(packed[Math.Min(sizeof(int), packed.Count)..], bytes),
        _ => throw NotRead(name == Sharding ? "shards inside another codec" : Text.Escape(name)),
    };

    private static ArraySegment<byte> Checked(ArraySegment<byte> packed)
    {
        ArraySegment<byte> data = packed[..Math.Max(packed.Count - sizeof(uint), 0)];
        uint sum = uint.MaxValue;
        foreach (byte value in data.AsSpan())
            sum = BitOperations.Crc32C(sum, value);
        return packed.Count >= sizeof(uint) && ~sum == BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(data.Count))
            ? data
            : throw Faults.Damaged("a chunk does not match its checksum");
    }
}

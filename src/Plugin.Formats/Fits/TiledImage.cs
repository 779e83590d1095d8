using System.Buffers.Binary;

namespace Faint.Formats.Fits;

/// <summary>A tile-compressed image, as fpack writes it (FITS standard 4.0, section 10).</summary>
internal sealed class TiledImage
{
    private const int ExactZero = -2147483646, Dithers = 10_000;
    private static readonly Lazy<float[]> Dither = new(() =>
    {
        long seed = 1;
        return [.. Enumerable.Range(0, Dithers).Select(_ => (float)((seed = 16807 * seed % int.MaxValue) / (double)int.MaxValue))];
    });

    private readonly Hdu unit;
    private readonly TileTable table;
    private readonly Samples samples;
    private readonly long[] axes, tile;
    private readonly TileCodecs codecs;
    private (long Row, float[] Values) last = (-1, []);

    public TiledImage(FitsBytes file, Hdu unit, long[] axes, Samples samples)
    {
        (this.unit, this.axes, this.samples) = (unit, axes, samples);
        table = new TileTable(file, unit);
        codecs = new TileCodecs(unit);
        tile = TileOf(unit, axes);
        Limits.CheckUnpacked(tile.Aggregate(8.0, (product, length) => product * length), long.MaxValue);
        Limits.CheckUnpacked(axes[0] * axes[1] * (double)samples.Bytes, unit.DataBytes);
        if (axes.Select((_, i) => Across(i)).Aggregate(1.0, (product, count) => product * count) != table.Rows)
            throw Faults.Damaged("its table does not have one row for each tile");
    }

    /// <summary>Whether the tiles are so small that a band of rows unpacks little else.</summary>
    public bool HasRows => tile[1] <= Limits.BandRows && Cost(unit) == default;

    /// <summary>A tile's bytes as they are stored, unpacked and unshuffled, and its values.</summary>
    public static MemoryCost Cost(Hdu unit)
    {
        int least = unit.Find("ZCMPTYPE") is "HCOMPRESS_1" or "PLIO_1" or "BZIP2_1" ? sizeof(long) : sizeof(int);
        int sampleBytes = Math.Max(Math.Abs(unit.ImageBitpix) / 8, least);
        return Buffers.Held(TileOf(unit, unit.ImageAxes).Aggregate(3.0 * sampleBytes + sizeof(float), (product, length) => product * length));
    }

    public float[] ReadPlane(int index) => ReadRows(index, 0, (int)axes[1]);

    public float[] ReadRows(int index, int first, int count)
    {
        // Along the further axes: the first tile of the layer that holds the plane, and the plane's place in that layer.
        long firstRow = 0, within = 0, depth = 1;
        for (long axis = 2, rest = index, rows = Across(0) * Across(1); axis < axes.Length; rows *= Across(axis), rest /= axes[axis++])
        {
            var (number, offset) = Math.DivRem(rest % axes[axis], tile[axis]);
            (firstRow, within, depth) = (firstRow + number * rows, within + offset * depth, depth * Extent(axis, number));
        }

        var band = new float[axes[0] * count];
        for (long i = first / tile[1] * Across(0); i / Across(0) * tile[1] < first + count; i++)
        {
            var (down, across) = Math.DivRem(i, Across(0));
            long width = Extent(0, across), height = Extent(1, down), top = down * tile[1] - first;
            float[] values = Values(firstRow + i, (int)(width * height * depth));
            for (long y = Math.Max(-top, 0); y < Math.Min(height, count - top); y++)
                Array.Copy(values, (within * height + y) * width, band, (top + y) * axes[0] + across * tile[0], width);
        }

        return band;
    }

    private static long[] TileOf(Hdu unit, IReadOnlyList<long> axes) => [.. axes.Select(
        (length, i) => unit.Find($"ZTILE{i + 1}") is null ? i == 0 ? length : 1 : Math.Min(unit.Whole($"ZTILE{i + 1}", 1, 1e15), length))];

    private float[] Values(long row, int count)
    {
        lock (table)
        {
            if (last.Row == row)
                return last.Values;
            last = (-1, []);
            Buffers.Reclaim((double)count * sizeof(float));
            last = (row, Unpack(row, count));
            return last.Values;
        }
    }

    private long Across(long axis) => (axes[axis] + tile[axis] - 1) / tile[axis];

    private long Extent(long axis, long number) => Math.Min(tile[axis], axes[axis] - number * tile[axis]);

    private float[] Unpack(long row, int count)
    {
        // Floats that could not be quantised lie, as they are, in a column of their own.
        byte[]? packed = table.Array("COMPRESSED_DATA", row)?.Bytes;
        byte[] bytes = packed is not null ? codecs.Unpack(packed, count)
            : table.Array("GZIP_COMPRESSED_DATA", row) is var (gzipped, _) ? TileCodecs.Gunzip(gzipped, count)
            : table.Array("UNCOMPRESSED_DATA", row)?.Bytes ?? [];
        int size = bytes.Length / count;
        bool quantised = packed is not null && samples.Kind == SampleKind.Float && table.Number("ZSCALE", row) is not null
            && unit.Find("ZQUANTIZ") != "NONE";
        Samples stored = samples with
        {
            Bits = 8 * size,
            Kind = samples.Kind == SampleKind.Float ? samples.Kind : size == 1 ? SampleKind.Unsigned : SampleKind.Signed,
            Blank = (long?)table.Number("ZBLANK", row) ?? samples.Blank,
        };
        if (size * count != bytes.Length || !stored.IsKnown || (quantised && size != 4))
            throw Faults.Damaged("a tile does not unpack to its size");

        var values = new float[count];
        if (quantised)
            Dequantise(row, bytes, stored.Blank, values);
        else
            stored.Decode(bytes, values);
        return values;
    }

    private void Dequantise(long row, byte[] bytes, long? blank, float[] values)
    {
        double scale = table.Number("ZSCALE", row) ?? 1, zero = table.Number("ZZERO", row) ?? 0;
        string? kind = unit.Find("ZQUANTIZ");
        bool dithered = kind is "SUBTRACTIVE_DITHER_1" or "SUBTRACTIVE_DITHER_2", keepsZero = kind == "SUBTRACTIVE_DITHER_2";
        float[] dither = Dither.Value;
        long seed = row + Dithers - 1 + (unit.Find("ZDITHER0") is null ? 1 : unit.Whole("ZDITHER0", 0, 1e9));
        for (int i = 0, next = Dithers; i < values.Length; i++, next++)
        {
            if (next == Dithers)
                next = (int)(dither[seed++ % Dithers] * 500.0);
            int whole = BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4 * i));
            double value = keepsZero && whole == ExactZero ? 0 : (whole + (dithered ? 0.5 - dither[next] : 0)) * scale + zero;
            values[i] = whole == blank ? float.NaN : (float)(samples.Zero + samples.Scale * value);
        }
    }
}

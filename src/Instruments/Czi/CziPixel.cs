namespace Faint.Instruments.Czi;

/// <summary>A pixel of a CZI: one grey sample, or blue, green, red and perhaps alpha.</summary>
internal sealed record CziPixel(Samples Samples, int Stored)
{
    public int Bytes => Samples.Bytes * Stored;

    /// <summary>Its samples without alpha.</summary>
    public int Channels => Math.Min(Stored, 3);

    public static CziPixel Of(int type) => type switch
    {
        0 => Of(SampleKind.Unsigned, 8, 1),
        1 => Of(SampleKind.Unsigned, 16, 1),
        2 => Of(SampleKind.Float, 32, 1),
        3 => Of(SampleKind.Unsigned, 8, 3),
        4 => Of(SampleKind.Unsigned, 16, 3),
        8 => Of(SampleKind.Float, 32, 3),
        9 => Of(SampleKind.Unsigned, 8, 4),
        10 or 11 => throw Refusals.ComplexPixels(),
        12 => Of(SampleKind.Signed, 32, 1),
        13 => Of(SampleKind.Float, 64, 1),
        _ => throw Faults.Damaged($"its pixels are of the unknown type {type}"),
    };

    /// <summary>The byte at which a channel lies in the pixel, where they are counted red, green, blue.</summary>
    public int OffsetOf(int channel) => (Channels - 1 - channel) * Samples.Bytes;

    private static CziPixel Of(SampleKind kind, int bits, int stored) => new(new Samples(kind, bits, BigEndian: false), stored);
}

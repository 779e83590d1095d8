using System.Runtime.InteropServices;

namespace Faint.Formats;

/// <summary>Stores values as float32, or rounded to unsigned integers without rescaling, and counts what that loses.</summary>
internal sealed class Quantiser(int? depth)
{
    private readonly int top = (1 << (depth ?? 0)) - 1;
    private long clamped, missing;
    private float highest;
    private bool fractions;

    public int Bits => depth ?? 32;

    public ushort Round(float value)
    {
        float whole = MathF.Round(value);
        missing += float.IsNaN(value) ? 1 : 0;
        clamped += whole < 0 || whole > top ? 1 : 0;
        (highest, fractions) = (value > highest ? value : highest, fractions || (whole != value && !float.IsNaN(value)));
        return float.IsNaN(value) ? (ushort)0 : (ushort)Math.Clamp(whole, 0, top);
    }

    /// <summary>Fills the bytes, in this machine's order.</summary>
    public void Encode(ReadOnlySpan<float> values, Span<byte> bytes)
    {
        if (depth is null)
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
        for (int i = 0; depth == 8 && i < values.Length; i++)
            bytes[i] = (byte)Round(values[i]);
        for (int i = 0; depth == 16 && i < values.Length; i++)
            MemoryMarshal.Write(bytes[(2 * i)..], Round(values[i]));
    }

    public void Report(WriteOptions options)
    {
        const string Cure = "write FITS or TIFF without --depth to keep them";
        if (clamped > 0)
            options.Warn($"{clamped} pixels lay outside 0 to {top} and were clamped; {Cure}");
        if (missing > 0)
            options.Warn($"{missing} missing pixels were written as 0; {Cure}");
        if (fractions && highest < 4)
            options.Warn($"the values reach only {highest:G3}, and were rounded to whole numbers; {Cure}");
    }
}

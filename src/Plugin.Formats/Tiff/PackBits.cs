namespace Faint.Formats.Tiff;

/// <summary>The runs of TIFF 6.0, section 9.</summary>
internal sealed class PackBits(Stream packed) : OneWayStream
{
    private const int Nothing = -128;
    private int left;
    private int? repeated;

    public override int Read(Span<byte> buffer)
    {
        int filled = 0;
        for (; filled < buffer.Length && HasRun() && (repeated ?? packed.ReadByte()) is >= 0 and var value; left--)
            buffer[filled++] = (byte)value;
        return filled;
    }

    private bool HasRun()
    {
        while (left == 0 && packed.ReadByte() is >= 0 and var head)
        {
            int code = (sbyte)head;
            left = code == Nothing ? 0 : Math.Abs(code) + 1;
            repeated = code is < 0 and not Nothing ? packed.ReadByte() : null;
        }

        return left > 0;
    }
}

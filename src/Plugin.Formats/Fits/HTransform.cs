using System.Numerics;

namespace Faint.Formats.Fits;

/// <summary>
/// The inverse of White's H-transform, a Haar transform in integers. At each level a block of 2 x 2 has a sum, a slope along each
/// axis and a twist. The low bits that the encoder dropped from some of these follow from the others, since they share their parity.
/// </summary>
internal sealed class HTransform(long[] values, int width, int height)
{
    private int columns, rows;

    /// <summary>Works in place. Smoothing may move a coefficient by the slack, which is how far a lossy encoder has rounded it.</summary>
    public void Invert(long slack)
    {
        int levels = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Math.Max(width, height)));
        if (levels > 0)
            values[0] = Rounded(values[0], 2L << levels);
        var line = new long[Math.Max(width, height)];
        for (int level = levels - 1; level >= 0; level--)
        {
            columns = ((width - 1) >> level) + 1;
            rows = ((height - 1) >> level) + 1;
            for (int y = 0; y < rows; y++)
                Interleave(y * width, 1, line.AsSpan(0, columns));
            for (int x = 0; x < columns; x++)
                Interleave(x, width, line.AsSpan(0, rows));
            if (slack > 0)
                EachBlock((x, y) => Smooth(x, y, slack));
            EachBlock((x, y) => Expand(x, y, level));
        }
    }

    // To the nearest multiple of a power of two, and a half away from zero.
    private static long Rounded(long value, long step) => Math.Sign(value) * ((Math.Abs(value) + step / 2) & -step);

    private static long TowardZero(long value, long by) => value >= 0 ? value - by : value + by;

    // Moves a coefficient toward wanted / scale, which is first held to the range that keeps the image monotonic.
    private static void Nudge(ref long coefficient, long wanted, long least, long most, int scale, long slack)
    {
        if (least < most)
            coefficient += Math.Clamp((Math.Clamp(wanted, least, most) - coefficient * scale) / scale, -slack, slack);
    }

    private void EachBlock(Action<int, int> work)
    {
        for (int y = 0; y < rows; y += 2)
        {
            for (int x = 0; x < columns; x += 2)
                work(x, y);
        }
    }

    // A line holds its sums and then its differences. Each difference goes behind its sum.
    private void Interleave(int start, int stride, Span<long> line)
    {
        for (int i = 0; i < line.Length; i++)
            line[i] = values[start + i * stride];
        for (int i = 0; i < line.Length; i++)
            values[start + i * stride] = line[i / 2 + i % 2 * ((line.Length + 1) / 2)];
    }

    private void Expand(int x, int y, int level)
    {
        bool wide = x + 1 < columns, tall = y + 1 < rows;
        int at = y * width + x, shift = level == 0 ? 2 : 1;
        long low = 1L << level, high = 2 * low;
        long twist = wide && tall ? Rounded(values[at + width + 1], low) : 0, lowBit = twist & low;
        long across = wide ? TowardZero(Rounded(values[at + 1], high), lowBit) : 0;
        long down = tall ? TowardZero(Rounded(values[at + width], high), lowBit) : 0;
        long highBit = (twist ^ across ^ down) & high;
        long sum = lowBit == 0 ? TowardZero(values[at], highBit) : values[at] + lowBit - highBit;
        values[at] = (sum - down - across + twist) >> shift;
        if (wide)
            values[at + 1] = (sum - down + across - twist) >> shift;
        if (tall)
            values[at + width] = (sum + down - across - twist) >> shift;
        if (wide && tall)
            values[at + width + 1] = (sum + down + across + twist) >> shift;
    }

    // Makes a block's slopes and twist follow the sums of the blocks around it.
    private void Smooth(int x, int y, long slack)
    {
        int at = y * width + x;
        bool hasSides = x > 0 && x + 2 < columns, hasEnds = y > 0 && y + 2 < rows;
        if (hasEnds)
            SmoothSlope(at, width, slack);
        if (hasSides)
            SmoothSlope(at, 1, slack);
        if (!hasSides || !hasEnds)
            return;

        long wanted = 0, least = long.MinValue, most = long.MaxValue;
        for (int corner = 0; corner < 4; corner++)
        {
            int across = corner % 2 * 2 - 1, down = corner / 2 * 2 - 1;
            long rise = across * down * (values[at + 2 * (down * width + across)] - values[at]);
            long fromSlopes = 2 * (across * values[at + width] + down * values[at + 1]);
            wanted += rise;
            least = Math.Max(least, Math.Min(rise, 0) - fromSlopes);
            most = Math.Min(most, Math.Max(rise, 0) - fromSlopes);
        }

        Nudge(ref values[at + width + 1], wanted, 16 * least, 16 * most, 64, slack);
    }

    private void SmoothSlope(int at, int step, long slack)
    {
        long before = values[at] - values[at - 2 * step], after = values[at + 2 * step] - values[at];
        long least = Math.Min(Math.Max(before, after), 0), most = Math.Max(Math.Min(before, after), 0);
        Nudge(ref values[at + step], before + after, 4 * least, 4 * most, 8, slack);
    }
}

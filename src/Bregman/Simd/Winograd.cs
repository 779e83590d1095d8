using System.Runtime.CompilerServices;

namespace Faint.Bregman.Simd;

/// <summary>
/// Winograd's F(4, 3) along both axes: 4×4 outputs of a 3×3 filter from 36 products in place of 144. The points are 0, ±a,
/// ±b and infinity; a = 1/√2 and b = √2 round less than the usual 1 and 2.
/// </summary>
internal static class Winograd
{
    public const int Points = 6, TileWidth = 4;

    /// <summary>Tiles that go through the products together, and lie together as [point][tile][channel].</summary>
    public const int Stretch = 24;

    // Rows are read side by side, and would fight for one set of the cache if they lay whole pages apart.
    private const int Stagger = 80;

    public const float A = 0.70710678f, B = 1.41421356f;

    /// <summary>Writes a filter's weight for each point across and, within that, each point down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Transform(ReadOnlySpan<float> filter, float* to, nint step)
    {
        float* across = stackalloc float[3 * Points];
        for (int y = 0; y < 3; y++)
            Shares(filter[3 * y], filter[3 * y + 1], filter[3 * y + 2], across + y, 3);
        for (int point = 0; point < Points; point++)
            Shares(across[3 * point], across[3 * point + 1], across[3 * point + 2], to + point * Points * step, step);

        static void Shares(float left, float middle, float right, float* to, nint step)
        {
            float nearEven = (2 * left + right) * (-1 / 3f), farEven = (left + 2 * right) * (1 / 6f);
            (to[0], to[step], to[2 * step]) = (left, nearEven - 2 * A / 3 * middle, nearEven + 2 * A / 3 * middle);
            (to[3 * step], to[4 * step], to[5 * step]) = (farEven + B / 6 * middle, farEven - B / 6 * middle, right);
        }
    }

    public static int Tiles(int pixels) => (pixels + TileWidth - 1) / TileWidth;

    /// <summary>The scratch space that a layer's products need, if neither side has more channels than this.</summary>
    public static int ScratchLength(int channels) => 2 * Points * Stretch * channels;

    public static int RowLength(int pixels, int channels) => (Tiles(pixels) + Stretch - 1) / Stretch * Stretch * Points * channels + Stagger;
}

/// <summary>What is done to each output while it is still in a register. With a bias it is activated, and its slope is kept.</summary>
internal unsafe struct RowFinish
{
    public float* Bias, Slopes, Sums;
}

internal static unsafe class Winograd<T, TVector>
    where T : ILanes<TVector>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Spread(float* row, float* to, int channels, int tiles)
    {
        nint next = channels, point = Winograd.Stretch * next;
        for (int tile = 0; tile < tiles; tile++, row += (Winograd.TileWidth - 1) * next)
        {
            float* at = to + (tile / Winograd.Stretch * (Winograd.Points - 1) * Winograd.Stretch + tile) * next;
            for (float* end = row + next; row < end; row += T.Count, at += T.Count)
            {
                TVector d1 = T.Load(row + next), d2 = T.Load(row + 2 * next), d3 = T.Load(row + 3 * next), d4 = T.Load(row + 4 * next);
                ToPoints(T.Load(row), d1, d2, d3, d4, T.Load(row + 5 * next), at, point);
            }
        }
    }

    /// <summary>From six input rows that <see cref="Spread"/> made, to four rows for <see cref="Gather"/> that lie a pitch apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(in RowProduct rows, nint pitch, float* scratch)
    {
        nint inputs = Winograd.Stretch * rows.Depth, outputs = Winograd.Stretch * rows.Outputs;
        float* input = scratch, products = scratch + Winograd.Points * inputs;
        RowProduct part = rows with { Inputs = &input, Taps = 1, Skip = null };
        for (int first = 0, block = 0, tiles = Winograd.Tiles(rows.Pixels); first < tiles; first += Winograd.Stretch)
        {
            part.Pixels = Math.Min(Winograd.Stretch, tiles - first);
            part.Weights = rows.Weights;
            for (int across = 0; across < Winograd.Points; across++, block++)
            {
                SpreadDown(rows.Inputs, block * inputs, part.Pixels * rows.Depth, scratch, inputs);
                for (int down = 0; down < Winograd.Points; down++, part.Weights += rows.Depth * rows.Outputs)
                {
                    input = scratch + down * inputs;
                    part.Output = products + down * outputs;
                    part.NextInput = rows.Inputs[down] + (block + 1) * inputs;
                    part.NextOutput = rows.Output + block * outputs + Math.Min(down, Winograd.TileWidth - 1) * pitch;
                    Convolver<T, TVector>.Run(part);
                }

                GatherDown(products, outputs, part.Pixels * rows.Outputs, rows.Output + block * outputs, pitch);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Gather(in RowProduct row, in RowFinish finish)
    {
        nint next = row.Outputs, point = Winograd.Stretch * next;
        float* output = row.Output, skip = row.Skip, slopes = finish.Slopes, bias = finish.Bias;
        for (int tile = 0, tiles = Winograd.Tiles(row.Pixels); tile < tiles; tile++)
        {
            float* sums = finish.Sums + (tile / Winograd.Stretch * (Winograd.Points - 1) * Winograd.Stretch + tile) * next;
            for (nint channel = 0; channel < next; channel += T.Count)
            {
                FromPoints(sums + channel, point, out TVector y0, out TVector y1, out TVector y2, out TVector y3);
                nint at = tile * Winograd.TileWidth * next + channel;
                float* own = bias == null ? null : bias + channel;
                Put(y0, output, skip, slopes, own, next, at);
                Put(y1, output, skip, slopes, own, next, at + next);
                Put(y2, output, skip, slopes, own, next, at + 2 * next);
                Put(y3, output, skip, slopes, own, next, at + 3 * next);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SpreadDown(float** rows, nint start, nint length, float* to, nint point)
    {
        float* r0 = rows[0], r1 = rows[1], r2 = rows[2], r3 = rows[3], r4 = rows[4], r5 = rows[5];
        for (nint i = start, end = start + length; i < end; i += T.Count, to += T.Count)
            ToPoints(T.Load(r0 + i), T.Load(r1 + i), T.Load(r2 + i), T.Load(r3 + i), T.Load(r4 + i), T.Load(r5 + i), to, point);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void GatherDown(float* from, nint point, nint length, float* to, nint pitch)
    {
        for (float* end = from + length; from < end; from += T.Count, to += T.Count)
        {
            FromPoints(from, point, out TVector y0, out TVector y1, out TVector y2, out TVector y3);
            T.Store(y0, to);
            T.Store(y1, to + pitch);
            T.Store(y2, to + 2 * pitch);
            T.Store(y3, to + 3 * pitch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ToPoints(TVector d0, TVector d1, TVector d2, TVector d3, TVector d4, TVector d5, float* to, nint point)
    {
        T.Store(Plus(T.Add(d0, d4), -2.5f, d2), to);
        TVector even = Plus(d4, -2, d2), odd = Plus(d3, -2, d1);
        T.Store(Plus(even, Winograd.A, odd), to + point);
        T.Store(Plus(even, -Winograd.A, odd), to + 2 * point);
        even = Plus(d4, -0.5f, d2);
        odd = Plus(d3, -0.5f, d1);
        T.Store(Plus(even, Winograd.B, odd), to + 3 * point);
        T.Store(Plus(even, -Winograd.B, odd), to + 4 * point);
        T.Store(Plus(T.Add(d1, d5), -2.5f, d3), to + 5 * point);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FromPoints(float* from, nint point, out TVector y0, out TVector y1, out TVector y2, out TVector y3)
    {
        TVector m1 = T.Load(from + point), m2 = T.Load(from + 2 * point), m3 = T.Load(from + 3 * point), m4 = T.Load(from + 4 * point);
        TVector sumA = T.Add(m1, m2), sumB = T.Add(m3, m4), oddA = Plus(m1, -1, m2), oddB = Plus(m3, -1, m4);
        y0 = T.Add(T.Load(from), T.Add(sumA, sumB));
        y1 = Plus(T.Multiply(oddA, T.All(Winograd.A)), Winograd.B, oddB);
        y2 = Plus(T.Multiply(sumA, T.All(0.5f)), 2, sumB);
        y3 = Plus(Plus(T.Load(from + 5 * point), Winograd.A / 2, oddA), 2 * Winograd.B, oddB);
    }

    // The activation is φ(x + bias) − φ(bias), and the row of −φ(bias) follows that of the biases.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(TVector value, float* output, float* skip, float* slopes, float* bias, nint channels, nint at)
    {
        if (skip != null)
            value = T.Add(value, T.Load(skip + at));
        if (bias != null)
        {
            TVector x = T.Add(value, T.Load(bias)), root = T.Sqrt(T.MultiplyAdd(x, x, T.All(Networks.Architecture.ActivationKnee)));
            value = T.Multiply(T.Add(x, root), T.All(0.5f));
            T.Store(T.Divide(value, root), slopes + at);
            value = T.Add(value, T.Load(bias + channels));
        }
        else if (slopes != null)
        {
            value = T.Multiply(value, T.Load(slopes + at));
        }

        T.Store(value, output + at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Plus(TVector sum, float factor, TVector value) => T.MultiplyAdd(T.All(factor), value, sum);
}

using System.Runtime.CompilerServices;

namespace Faint.Bregman.Simd;

/// <summary>
/// Winograd's F(4, 3) along a row: four outputs of a three-tap filter from six products in place of twelve. The points are 0, ±a,
/// ±b and infinity; a = 1/√2 and b = √2 round less than the usual 1 and 2.
/// </summary>
internal static class Winograd
{
    public const int Points = 6, TileWidth = 4;

    /// <summary>Tiles that go through the products together, and lie together as [point][tile][channel].</summary>
    public const int Stretch = 48;

    public const float A = 0.70710678f, B = 1.41421356f;

    /// <summary>What each tap of a filter adds to each point's weight.</summary>
    public static float[][] Shares { get; } =
    [
        [1, 0, 0], [-2 / 3f, -2 * A / 3, -1 / 3f], [-2 / 3f, 2 * A / 3, -1 / 3f], [1 / 6f, B / 6, 1 / 3f], [1 / 6f, -B / 6, 1 / 3f], [0, 0, 1],
    ];

    public static int Tiles(int pixels) => (pixels + TileWidth - 1) / TileWidth;

    public static int RowLength(int pixels, int channels) => (Tiles(pixels) + Stretch - 1) / Stretch * Stretch * Points * channels;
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
                T.Store(Plus(T.Add(T.Load(row), d4), -2.5f, d2), at);
                TVector even = Plus(d4, -2, d2), odd = Plus(d3, -2, d1);
                T.Store(Plus(even, Winograd.A, odd), at + point);
                T.Store(Plus(even, -Winograd.A, odd), at + 2 * point);
                even = Plus(d4, -0.5f, d2);
                odd = Plus(d3, -0.5f, d1);
                T.Store(Plus(even, Winograd.B, odd), at + 3 * point);
                T.Store(Plus(even, -Winograd.B, odd), at + 4 * point);
                T.Store(Plus(T.Add(d1, T.Load(row + 5 * next)), -2.5f, d3), at + 5 * point);
            }
        }
    }

    /// <summary>The inputs are three rows that <see cref="Spread"/> made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(in RowProduct row, in RowFinish finish)
    {
        float** inputs = stackalloc float*[3];
        RowProduct part = row;
        part.Inputs = inputs;
        part.Skip = null;
        for (int first = 0, tiles = Winograd.Tiles(row.Pixels); first < tiles; first += Winograd.Stretch)
        {
            part.Pixels = Math.Min(Winograd.Stretch, tiles - first);
            for (int point = 0; point < Winograd.Points; point++)
            {
                for (int tap = 0; tap < 3; tap++)
                    inputs[tap] = row.Inputs[tap] + (nint)(first * Winograd.Points + point * Winograd.Stretch) * row.Depth;
                part.Weights = row.Weights + (nint)point * 3 * row.Depth * row.Outputs;
                part.Output = finish.Sums + point * Winograd.Stretch * row.Outputs;
                Convolver<T, TVector>.Run(part);
            }

            Gather(row, finish, first, part.Pixels);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Gather(in RowProduct row, in RowFinish finish, int first, int tiles)
    {
        nint next = row.Outputs, point = Winograd.Stretch * next;
        float* output = row.Output, skip = row.Skip, slopes = finish.Slopes, bias = finish.Bias;
        for (nint tile = 0; tile < tiles; tile++)
        {
            for (nint channel = 0; channel < next; channel += T.Count)
            {
                float* m = finish.Sums + tile * next + channel;
                TVector m1 = T.Load(m + point), m2 = T.Load(m + 2 * point), m3 = T.Load(m + 3 * point), m4 = T.Load(m + 4 * point);
                TVector sumA = T.Add(m1, m2), sumB = T.Add(m3, m4), oddA = Plus(m1, -1, m2), oddB = Plus(m3, -1, m4);
                nint at = (first + tile) * Winograd.TileWidth * next + channel;
                float* own = bias == null ? null : bias + channel;
                Put(T.Add(T.Load(m), T.Add(sumA, sumB)), output, skip, slopes, own, next, at);
                Put(Plus(T.Multiply(oddA, T.All(Winograd.A)), Winograd.B, oddB), output, skip, slopes, own, next, at + next);
                Put(Plus(T.Multiply(sumA, T.All(0.5f)), 2, sumB), output, skip, slopes, own, next, at + 2 * next);
                Put(Plus(Plus(T.Load(m + 5 * point), Winograd.A / 2, oddA), 2 * Winograd.B, oddB), output, skip, slopes, own, next, at + 3 * next);
            }
        }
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

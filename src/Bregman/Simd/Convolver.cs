using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Faint.Bregman.Simd;

/// <summary>
/// One output row of any convolution. With channels last, the values under one row of a filter are contiguous, so every
/// kind of layer is this product: output[x] = skip[x] + Σ over taps and k &lt; depth of inputs[tap][x · step + k] · weights[tap, k].
/// </summary>
internal unsafe struct RowProduct
{
    public float** Inputs;
    public float* Weights, Skip, Output;

    /// <summary>What the caller will read and write next, if it says. It is prefetched while the products keep the processor busy.</summary>
    public float* NextInput, NextOutput;
    public int Taps, Depth, InputStep, Outputs, Pixels;
}

/// <summary>The engine's inner loop. It works in whole tiles, so rows must have room for a tile past their end.</summary>
internal static unsafe class Convolver<T, TVector>
    where T : ILanes<TVector>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(in RowProduct row)
    {
        // Runs of pixels short enough to stay in cache while each group of weights passes over them.
        const int Stretch = 96;
        for (int first = 0; first < row.Pixels; first += Stretch)
        {
            int last = Math.Min(first + Stretch, row.Pixels);
            for (int output = 0; output < row.Outputs; output += 2 * T.Count)
            {
                float* weights = row.Weights + (nint)output * row.Taps * row.Depth;
                for (int pixel = first; pixel < last; pixel += T.TilePixels)
                {
                    if (row.Outputs - output <= T.Count)
                        OneVector(row, pixel, output, weights);
                    else if (last - pixel > 4 && output == 0 && row.NextInput != null)
                        TwoVectors<PrefetchingTile>(row, pixel, output, weights);
                    else if (last - pixel > 4)
                        TwoVectors<WholeTile>(row, pixel, output, weights);
                    else
                        TwoVectors<ShortTile>(row, pixel, output, weights);
                }
            }
        }
    }

    // Unrolled by hand, and in a method of its own, because the JIT keeps only plain locals in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void TwoVectors<TTile>(in RowProduct row, nint pixel, int output, float* weights)
        where TTile : struct
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default;
        TVector a4 = default, a5 = default, a6 = default, a7 = default;
        TVector b0 = default, b1 = default, b2 = default, b3 = default;
        TVector b4 = default, b5 = default, b6 = default, b7 = default;
        nint step = row.InputStep, depth = row.Depth;
        float* nextInput = row.NextInput + pixel * depth, nextOutput = row.NextOutput + pixel * row.Outputs;
        for (int tap = 0; tap < row.Taps; tap++)
        {
            float* p0 = row.Inputs[tap] + pixel * step, p1 = p0 + step, p2 = p1 + step, p3 = p2 + step;
            float* p4 = p3 + step, p5 = p4 + step, p6 = p5 + step, p7 = p6 + step;
            for (nint k = 0; k < depth; k++, weights += 2 * T.Count)
            {
                if (typeof(TTile) == typeof(PrefetchingTile) && Sse.IsSupported)
                {
                    Sse.Prefetch1(nextInput + k * T.TilePixels);
                    Sse.Prefetch1(nextOutput + k * T.TilePixels);
                }

                TVector u = T.Load(weights), v = T.Load(weights + T.Count), x;
                x = T.All(p0[k]);
                a0 = T.MultiplyAdd(x, u, a0);
                b0 = T.MultiplyAdd(x, v, b0);
                x = T.All(p1[k]);
                a1 = T.MultiplyAdd(x, u, a1);
                b1 = T.MultiplyAdd(x, v, b1);
                x = T.All(p2[k]);
                a2 = T.MultiplyAdd(x, u, a2);
                b2 = T.MultiplyAdd(x, v, b2);
                x = T.All(p3[k]);
                a3 = T.MultiplyAdd(x, u, a3);
                b3 = T.MultiplyAdd(x, v, b3);
                if (typeof(TTile) == typeof(ShortTile))
                    continue;
                x = T.All(p4[k]);
                a4 = T.MultiplyAdd(x, u, a4);
                b4 = T.MultiplyAdd(x, v, b4);
                x = T.All(p5[k]);
                a5 = T.MultiplyAdd(x, u, a5);
                b5 = T.MultiplyAdd(x, v, b5);
                if (T.TilePixels > 6)
                {
                    x = T.All(p6[k]);
                    a6 = T.MultiplyAdd(x, u, a6);
                    b6 = T.MultiplyAdd(x, v, b6);
                    x = T.All(p7[k]);
                    a7 = T.MultiplyAdd(x, u, a7);
                    b7 = T.MultiplyAdd(x, v, b7);
                }
            }
        }

        nint next = row.Outputs, at = pixel * next + output;
        float* to = row.Output + at, skip = row.Skip == null ? null : row.Skip + at;
        Put(a0, b0, to, skip, 0);
        Put(a1, b1, to, skip, next);
        Put(a2, b2, to, skip, 2 * next);
        Put(a3, b3, to, skip, 3 * next);
        if (typeof(TTile) == typeof(ShortTile))
            return;
        Put(a4, b4, to, skip, 4 * next);
        Put(a5, b5, to, skip, 5 * next);
        if (T.TilePixels > 6)
        {
            Put(a6, b6, to, skip, 6 * next);
            Put(a7, b7, to, skip, 7 * next);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void OneVector(in RowProduct row, nint pixel, int output, float* weights)
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default;
        TVector a4 = default, a5 = default, a6 = default, a7 = default;
        nint step = row.InputStep, depth = row.Depth;
        for (int tap = 0; tap < row.Taps; tap++)
        {
            float* p0 = row.Inputs[tap] + pixel * step, p1 = p0 + step, p2 = p1 + step, p3 = p2 + step;
            float* p4 = p3 + step, p5 = p4 + step, p6 = p5 + step, p7 = p6 + step;
            for (nint k = 0; k < depth; k++, weights += T.Count)
            {
                TVector u = T.Load(weights);
                a0 = T.MultiplyAdd(u, T.All(p0[k]), a0);
                a1 = T.MultiplyAdd(u, T.All(p1[k]), a1);
                a2 = T.MultiplyAdd(u, T.All(p2[k]), a2);
                a3 = T.MultiplyAdd(u, T.All(p3[k]), a3);
                a4 = T.MultiplyAdd(u, T.All(p4[k]), a4);
                a5 = T.MultiplyAdd(u, T.All(p5[k]), a5);
                if (T.TilePixels > 6)
                {
                    a6 = T.MultiplyAdd(u, T.All(p6[k]), a6);
                    a7 = T.MultiplyAdd(u, T.All(p7[k]), a7);
                }
            }
        }

        nint next = row.Outputs, at = pixel * next + output;
        float* to = row.Output + at, skip = row.Skip == null ? null : row.Skip + at;
        Put(a0, to, skip, 0);
        Put(a1, to, skip, next);
        Put(a2, to, skip, 2 * next);
        Put(a3, to, skip, 3 * next);
        Put(a4, to, skip, 4 * next);
        Put(a5, to, skip, 5 * next);
        if (T.TilePixels > 6)
        {
            Put(a6, to, skip, 6 * next);
            Put(a7, to, skip, 7 * next);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(TVector a, float* to, float* skip, nint at) =>
        T.Store(skip == null ? a : T.Add(a, T.Load(skip + at)), to + at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(TVector a, TVector b, float* to, float* skip, nint at)
    {
        Put(a, to, skip, at);
        Put(b, to, skip, at + T.Count);
    }

    // Types, so that the JIT compiles each case apart. A short tile is the last four pixels of a row.
    private struct WholeTile;

    private struct ShortTile;

    private struct PrefetchingTile;
}

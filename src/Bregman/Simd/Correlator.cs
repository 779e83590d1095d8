using System.Runtime.CompilerServices;

namespace Faint.Bregman.Simd;

/// <summary>
/// The slopes of one row of a layer's filters: sums[k][o] += Σ over rows y and pixels x of
/// input[y · inputPitch + x · inputStep + k] · gradient[y · gradientPitch + x · outputs + o].
/// </summary>
internal unsafe struct Correlation
{
    /// <summary>The values of k in a tile. The sums must have room for whole tiles.</summary>
    public const int TileDepth = 6;

    public float* Input, Gradient, Sums;
    public int Rows, Pixels, Depth, Outputs, InputStep, InputPitch, GradientPitch, SumsPitch;
}

internal static unsafe class Correlator<T, TVector>
    where T : ILanes<TVector>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(in Correlation rows)
    {
        for (int output = 0; output < rows.Outputs; output += 2 * T.Count)
        {
            for (int k = 0; k < rows.Depth; k += Correlation.TileDepth)
                Tile(rows, k, output);
        }
    }

    // Unrolled by hand, as the convolver's tiles are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Tile(in Correlation rows, nint k, nint output)
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
        TVector b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
        nint step = rows.InputStep, outputs = rows.Outputs;
        for (nint y = 0; y < rows.Rows; y++)
        {
            float* input = rows.Input + y * rows.InputPitch + k, gradient = rows.Gradient + y * rows.GradientPitch + output;
            for (float* end = gradient + rows.Pixels * outputs; gradient < end; gradient += outputs, input += step)
            {
                TVector u = T.Load(gradient), v = T.Load(gradient + T.Count), x;
                x = T.All(input[0]);
                a0 = T.MultiplyAdd(x, u, a0);
                b0 = T.MultiplyAdd(x, v, b0);
                x = T.All(input[1]);
                a1 = T.MultiplyAdd(x, u, a1);
                b1 = T.MultiplyAdd(x, v, b1);
                x = T.All(input[2]);
                a2 = T.MultiplyAdd(x, u, a2);
                b2 = T.MultiplyAdd(x, v, b2);
                x = T.All(input[3]);
                a3 = T.MultiplyAdd(x, u, a3);
                b3 = T.MultiplyAdd(x, v, b3);
                x = T.All(input[4]);
                a4 = T.MultiplyAdd(x, u, a4);
                b4 = T.MultiplyAdd(x, v, b4);
                x = T.All(input[5]);
                a5 = T.MultiplyAdd(x, u, a5);
                b5 = T.MultiplyAdd(x, v, b5);
            }
        }

        nint next = rows.SumsPitch;
        float* sums = rows.Sums + k * next + output;
        Add(a0, b0, sums);
        Add(a1, b1, sums + next);
        Add(a2, b2, sums + 2 * next);
        Add(a3, b3, sums + 3 * next);
        Add(a4, b4, sums + 4 * next);
        Add(a5, b5, sums + 5 * next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TVector a, TVector b, float* to)
    {
        T.Store(T.Add(a, T.Load(to)), to);
        T.Store(T.Add(b, T.Load(to + T.Count)), to + T.Count);
    }
}

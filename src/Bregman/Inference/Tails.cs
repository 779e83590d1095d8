using System.Numerics;
using System.Runtime.CompilerServices;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman;

/// <summary>
/// Draws in the tails of a camera's noise. The denoiser knows photon noise, so it would keep as a pit or a speck any pixel that
/// read noise has thrown further than photons can.
/// </summary>
internal static class Tails
{
    // How far a pixel may lie past the second lowest or second highest of its eight neighbours, in standard deviations.
    private const float Below = 0.9f, Above = 1.9f;

    // A pixel that is further from them than this is no noise. It may be a star or a shadow that is narrower than a pixel.
    private const float Shadow = 8, Source = 5.5f;

    // Noise alone seldom parts those two neighbours by more than this. The rest is the scene's, and widens the allowance by this factor.
    private const float UsualSpread = 3.2f, Widening = 2;

    /// <summary>Winsorises positive levels in place, on the scale 2√level, where their noise is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Winsorise(Shape shape, float[] levels)
    {
        if (shape.Width < 2 || shape.Height < 2)
            return;
        float[][] rows = [.. Enumerable.Range(0, 3).Select(_ => new float[shape.Width + 2 + Lanes])];
        var result = new float[shape.Width];
        for (int line = 0; line < shape.Height * shape.Channels; line++)
        {
            int y = line % shape.Height;
            if (y == 0)
            {
                Load(line + 1, rows[1]);
                Load(line, rows[2]);
            }

            (rows[0], rows[1], rows[2]) = (rows[1], rows[2], rows[0]);
            if (y + 1 < shape.Height)
                Load(line + 1, rows[2]);
            else
                rows[0].CopyTo(rows[2], 0);
            levels.AsSpan(line * shape.Width, shape.Width).CopyTo(result);
            for (int x = 0; x < shape.Width; x += Lanes)
                result.Put(x, Clamp(rows, x, result.At(x)));
            result.CopyTo(levels, line * shape.Width);
        }

        // Past an edge lies the pixel next to the outermost, so that none is its own neighbour.
        void Load(int line, float[] row)
        {
            Span<float> roots = row.AsSpan(1, shape.Width);
            System.Numerics.Tensors.TensorPrimitives.Sqrt(levels.AsSpan(line * shape.Width, shape.Width), roots);
            (row[0], row[shape.Width + 1]) = (roots[1], roots[^2]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Clamp(float[][] rows, int x, Vector<float> level)
    {
        Vector<float> lowest = All(float.MaxValue), low = lowest, highest = default, high = default;
        for (int k = 0; k < 9; k += k == 3 ? 2 : 1)
        {
            Vector<float> neighbour = 2 * rows[k / 3].At(x + k % 3);
            low = Vector.MinNative(low, Vector.MaxNative(lowest, neighbour));
            lowest = Vector.MinNative(lowest, neighbour);
            high = Vector.MaxNative(high, Vector.MinNative(highest, neighbour));
            highest = Vector.MaxNative(highest, neighbour);
        }

        Vector<float> room = Widening * Vector.MaxNative(high - low - All(UsualSpread), default);
        Vector<float> least = Vector.MaxNative(low - room - All(Below), default), most = high + room + All(Above);
        Vector<float> own = 2 * rows[1].At(x + 1);
        Vector<int> isNoise = Vector.GreaterThan(own, low - All(Shadow)) & Vector.LessThan(own, high + All(Source));
        return Vector.ConditionalSelect(isNoise, Vector.ClampNative(level, least * least / 4, most * most / 4), level);
    }
}

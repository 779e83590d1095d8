using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

internal static class Penalties
{
    /// <summary>Replaces r by ρ′(r), and returns Σ ρ(r).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Apply(Penalty penalty, Span<float> row)
    {
        Span<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(row);
        double sum = penalty == Penalty.Log ? Log(vectors) : Square(vectors);
        foreach (ref float r in row[(vectors.Length * Vector<float>.Count)..])
            (sum, r) = penalty == Penalty.Log ? (sum + Math.Log(1.0 + r * r), r / (1 + r * r)) : (sum + r * r, r);
        return sum / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Square(Span<Vector<float>> row)
    {
        Vector<double> sum = default;
        foreach (Vector<float> r in row)
            sum = Numerics.Vectors.Add(sum, r * r);
        return Vector.Sum(sum);
    }

    // A sum of logarithms is the logarithm of a product, which is kept as a mantissa and a power of two.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Log(Span<Vector<float>> row)
    {
        Vector<float> product = Vector<float>.One, notFinite = default;
        Vector<int> power = default, bias = new(127), mantissa = new(0x7FFFFF);
        foreach (ref Vector<float> r in row)
        {
            Vector<float> scale = Vector.MultiplyAddEstimate(r, r, Vector<float>.One), both = product * scale;
            r /= scale;
            notFinite += both * 0;
            power += (Vector.AsVectorInt32(both) >> 23) - bias;
            product = Vector.AsVectorSingle(Vector.AsVectorInt32(both) & mantissa) | Vector<float>.One;
        }

        double rest = 1;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
            rest *= product[lane];
        return Math.Log(rest) + Vector.Sum(power) * Math.Log(2) + Vector.Sum(notFinite);
    }
}

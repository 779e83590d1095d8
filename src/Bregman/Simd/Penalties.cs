using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

internal static unsafe class Penalties
{
    /// <summary>Replaces r by ρ′(r), and returns Σ ρ(r). The row must be followed by a vector of zeros.</summary>
    public static double Apply(Penalty penalty, float* row, int length) => penalty == Penalty.Log ? Log(row, length) : Square(row, length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Square(float* row, int length)
    {
        Vector<double> sum = default;
        for (int i = 0; i < length; i += Vector<float>.Count)
        {
            Vector.Widen(Vector.Load(row + i), out Vector<double> low, out Vector<double> high);
            sum += low * low + high * high;
        }

        return Vector.Sum(sum) / 2;
    }

    // A sum of logarithms is the logarithm of a product, which is kept as a mantissa and a power of two.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Log(float* row, int length)
    {
        Vector<float> product = Vector<float>.One, fault = default;
        Vector<int> power = default, bias = new(127), mantissa = new(0x7FFFFF);
        for (int i = 0; i < length; i += Vector<float>.Count)
        {
            Vector<float> r = Vector.Load(row + i), scale = Vector.MultiplyAddEstimate(r, r, Vector<float>.One), both = product * scale;
            (r / scale).Store(row + i);
            fault += both - both;
            power += (Vector.AsVectorInt32(both) >> 23) - bias;
            product = Vector.AsVectorSingle(Vector.AsVectorInt32(both) & mantissa) | Vector<float>.One;
        }

        double sum = Vector.Sum(fault);
        for (int lane = 0; lane < Vector<float>.Count; lane++)
            sum += Math.Log(product[lane]) + power[lane] * Math.Log(2);
        return sum / 2;
    }
}

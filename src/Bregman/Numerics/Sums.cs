using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>
/// Sums of floats in double precision and in a fixed order. The library's own depend on where an array lies in memory,
/// which would make one run differ from the next.
/// </summary>
internal static class Sums
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(ReadOnlySpan<float> values)
    {
        Vector<double> low = default, high = default;
        int i = 0;
        for (; i <= values.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(values[i..]), out Vector<double> first, out Vector<double> second);
            (low, high) = (low + first, high + second);
        }

        double sum = Vector.Sum(low + high);
        for (; i < values.Length; i++)
            sum += values[i];
        return sum;
    }

    public static double Dot(this Workers workers, float[] a, float[] b) => workers.Sum(a.Length, (start, count) =>
    {
        Span<float> products = stackalloc float[count];
        System.Numerics.Tensors.TensorPrimitives.Multiply(a.AsSpan(start, count), b.AsSpan(start, count), products);
        return Of(products);
    });
}

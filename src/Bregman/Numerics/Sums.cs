using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    public static double Dot(this Workers workers, float[] a, float[] b) => workers.Sum(a.Length, (start, count) => Dot(a, b, start, count));

    /// <summary>Over one chunk, which is short enough to be summed in single precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(float[] a, float[] b, int start, int count)
    {
        ReadOnlySpan<Vector<float>> left = MemoryMarshal.Cast<float, Vector<float>>(a.AsSpan(start, count));
        ReadOnlySpan<Vector<float>> right = MemoryMarshal.Cast<float, Vector<float>>(b.AsSpan(start, count));
        Vector<float> even = default, odd = default;
        int i = 0;
        for (; i + 1 < left.Length; i += 2)
        {
            even += left[i] * right[i];
            odd += left[i + 1] * right[i + 1];
        }

        double sum = Vector.Sum(even + odd);
        for (i = start + i * Vector<float>.Count; i < start + count; i++)
            sum += a[i] * b[i];
        return sum;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>For loops that do several things to each value in one pass. Past an array's end, reads give zero and writes do nothing.</summary>
internal static class Vectors
{
    public static int Lanes => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> At(this float[] array, int i) =>
        (uint)i + (uint)Lanes <= (uint)array.Length ? Vector.LoadUnsafe(ref array[i]) : Last(array, i);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Put(this float[] array, int i, Vector<float> values)
    {
        if ((uint)i + (uint)Lanes <= (uint)array.Length)
            values.StoreUnsafe(ref array[i]);
        else
            PutLast(array, i, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> All(float value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Add(Vector<double> sum, Vector<float> values) => sum + (Vector.WidenLower(values) + Vector.WidenUpper(values));

    /// <summary>
    /// a log(a/b) − a + b, for positive values. Where they are close those terms cancel, so it is then a series in
    /// s = (a − b)/(a + b), from log(a/b) = 2 artanh s.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Divergence(Vector<float> a, Vector<float> b)
    {
        Vector<float> gap = a - b, s = gap / (a + b), q = s * s;
        Vector<float> series = s * (gap + a * q * Artanh(q));
        Vector<int> close = Vector.LessThan(q, All(0.03f));
        return close == Vector<int>.AllBitsSet ? series : Vector.ConditionalSelect(close, series, a * (Log(a) - Log(b)) - gap);
    }

    /// <summary>The logarithm of a positive, normal number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x)
    {
        const int RootHalf = 0x3F3504F3;
        Vector<int> power = (Vector.AsVectorInt32(x) - new Vector<int>(RootHalf)) >> 23;
        Vector<float> mantissa = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (power << 23));
        Vector<float> s = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One);
        return Vector.ConvertToSingle(power) * 0.69314718f + s * (All(2) + s * s * Artanh(s * s));
    }

    // (2 artanh s − 2s) / s³, for q = s² up to 0.03.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Artanh(Vector<float> q) => All(2 / 3f) + q * (All(2 / 5f) + q * (All(2 / 7f) + q * (2 / 9f)));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<float> Last(float[] array, int i)
    {
        Span<float> lanes = stackalloc float[Lanes];
        array.AsSpan(i).CopyTo(lanes);
        return new Vector<float>(lanes);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void PutLast(float[] array, int i, Vector<float> values)
    {
        for (int lane = 0; i + lane < array.Length; lane++)
            array[i + lane] = values[lane];
    }
}

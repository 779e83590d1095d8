using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Faint.Imaging.Numerics;

/// <summary>Eight neighbouring pixels of a row, of which the last few may lie past the end of a run.</summary>
internal static class Octet
{
    public const int Length = 8;

    /// <summary>The first value, and seven more in steps of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> From(double first) => Vector256.Create((float)first) + Vector256<float>.Indices;

    /// <summary>Zero from the count on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Read(float[] plane, int at, int count) =>
        (at + Length <= plane.Length ? Vector256.LoadUnsafe(ref plane[at]) : Last(plane, at))
        & Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(count)).AsSingle();

    /// <summary>Nothing is written from the count on, since another thread may have those pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float[] plane, int at, int count, Vector256<float> values)
    {
        if (count >= Length)
        {
            Span<float> pixels = plane.AsSpan(at, Length);
            (Vector256.Create<float>(pixels) + values).CopyTo(pixels);
            return;
        }

        for (int lane = 0; lane < count; lane++)
            plane[at + lane] += values[lane];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<float> Last(float[] plane, int at)
    {
        Span<float> lanes = stackalloc float[Length];
        plane.AsSpan(at).CopyTo(lanes);
        return Vector256.Create<float>(lanes);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Faint.Bregman.Numerics;

internal static unsafe class Squares
{
    /// <summary>Transposes a square of as many rows as a vector has lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Transpose(float* from, nint fromPitch, float* to, nint toPitch)
    {
        if (Avx.IsSupported && Vector<float>.Count == 8)
        {
            FourColumns(from, fromPitch, to, toPitch);
            FourColumns(from + 4, fromPitch, to + 4 * toPitch, toPitch);
            return;
        }

        for (int row = 0; row < Vector<float>.Count; row++)
        {
            for (int column = 0; column < Vector<float>.Count; column++)
                to[column * toPitch + row] = from[row * fromPitch + column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FourColumns(float* from, nint pitch, float* to, nint toPitch)
    {
        Vector256<float> a = Pair(from, pitch), b = Pair(from + pitch, pitch), c = Pair(from + 2 * pitch, pitch), d = Pair(from + 3 * pitch, pitch);
        Vector256<float> ab = Avx.UnpackLow(a, b), cd = Avx.UnpackLow(c, d), abHigh = Avx.UnpackHigh(a, b), cdHigh = Avx.UnpackHigh(c, d);
        Avx.Shuffle(ab, cd, 0x44).Store(to);
        Avx.Shuffle(ab, cd, 0xEE).Store(to + toPitch);
        Avx.Shuffle(abHigh, cdHigh, 0x44).Store(to + 2 * toPitch);
        Avx.Shuffle(abHigh, cdHigh, 0xEE).Store(to + 3 * toPitch);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pair(float* from, nint pitch) => Vector256.Create(Vector128.Load(from), Vector128.Load(from + 4 * pitch));
}

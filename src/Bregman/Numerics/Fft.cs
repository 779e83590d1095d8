using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>
/// A Stockham FFT for lengths with factors 2, 3 and 5, one signal to a vector lane. The managed libraries are fast only at
/// powers of two, which would turn a padded 2048-pixel frame into 4096.
/// </summary>
internal sealed unsafe class Fft
{
    private static readonly int[] Radices = [4, 2, 3, 5];
    private readonly Vector2[] roots;

    public Fft(int length)
    {
        if (!IsFast(length))
            throw new ArgumentException($"{length} has a factor above 5.", nameof(length));
        roots = new Vector2[length];
        for (int i = 0; i < length; i++)
        {
            var (sin, cos) = double.SinCosPi(-2.0 * i / length);
            roots[i] = new Vector2((float)cos, (float)sin);
        }

        foreach (int radix in Radices)
        {
            for (; length % radix == 0; length /= radix)
                EndsInSpare = !EndsInSpare;
        }
    }

    /// <summary>Each pass goes from one buffer to the other, so this says whether their number is odd.</summary>
    public bool EndsInSpare { get; }

    public static bool IsFast(int length)
    {
        foreach (int radix in Radices)
        {
            while (length > 1 && length % radix == 0)
                length /= radix;
        }

        return length == 1;
    }

    public static int NextFast(int length)
    {
        while (!IsFast(length))
            length++;
        return length;
    }

    /// <summary>Transforms <paramref name="data"/>, and returns the buffer that holds the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexLanes* Forward(ComplexLanes* data, ComplexLanes* spare)
    {
        int remaining = roots.Length, stride = 1;
        foreach (int radix in Radices)
        {
            for (; remaining % radix == 0; stride *= radix)
            {
                remaining /= radix;
                switch (radix)
                {
                    case 2: Radix2(data, spare, remaining, stride); break;
                    case 3: Radix3(data, spare, remaining, stride); break;
                    case 4: Radix4(data, spare, remaining, stride); break;
                    default: Radix5(data, spare, remaining, stride); break;
                }

                ComplexLanes* result = spare;
                spare = data;
                data = result;
            }
        }

        return data;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radix2(ComplexLanes* x, ComplexLanes* y, int groups, int stride)
    {
        int gap = groups * stride;
        for (int first = 0; first < gap; first += stride)
        {
            Vector2 w = roots[first];
            for (int i = first, o = 2 * first; i < first + stride; i++, o++)
            {
                ComplexLanes a = x[i], b = x[i + gap];
                y[o] = a + b;
                y[o + stride] = (a - b) * w;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radix3(ComplexLanes* x, ComplexLanes* y, int groups, int stride)
    {
        const float Sin60 = 0.86602540378f;
        int gap = groups * stride;
        for (int first = 0; first < gap; first += stride)
        {
            Vector2 w1 = roots[first], w2 = roots[2 * first];
            for (int i = first, o = 3 * first; i < first + stride; i++, o++)
            {
                ComplexLanes a = x[i], b = x[i + gap], c = x[i + 2 * gap];
                ComplexLanes sum = b + c, middle = a - sum * 0.5f, turn = (b - c).TimesMinusI * Sin60;
                y[o] = a + sum;
                y[o + stride] = (middle + turn) * w1;
                y[o + 2 * stride] = (middle - turn) * w2;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radix4(ComplexLanes* x, ComplexLanes* y, int groups, int stride)
    {
        int gap = groups * stride;
        for (int first = 0; first < gap; first += stride)
        {
            Vector2 w1 = roots[first], w2 = roots[2 * first], w3 = roots[3 * first];
            for (int i = first, o = 4 * first; i < first + stride; i++, o++)
            {
                ComplexLanes evenSum = x[i] + x[i + 2 * gap], evenDifference = x[i] - x[i + 2 * gap];
                ComplexLanes oddSum = x[i + gap] + x[i + 3 * gap], turn = (x[i + gap] - x[i + 3 * gap]).TimesMinusI;
                y[o] = evenSum + oddSum;
                y[o + stride] = (evenDifference + turn) * w1;
                y[o + 2 * stride] = (evenSum - oddSum) * w2;
                y[o + 3 * stride] = (evenDifference - turn) * w3;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radix5(ComplexLanes* x, ComplexLanes* y, int groups, int stride)
    {
        const float Cos72 = 0.30901699437f, Cos144 = -0.80901699437f, Sin72 = 0.95105651630f, Sin144 = 0.58778525229f;
        int gap = groups * stride;
        for (int first = 0; first < gap; first += stride)
        {
            Vector2 w1 = roots[first], w2 = roots[2 * first], w3 = roots[3 * first], w4 = roots[4 * first];
            for (int i = first, o = 5 * first; i < first + stride; i++, o++)
            {
                ComplexLanes outer = x[i + gap] + x[i + 4 * gap], inner = x[i + 2 * gap] + x[i + 3 * gap];
                ComplexLanes outerTurn = (x[i + gap] - x[i + 4 * gap]).TimesMinusI;
                ComplexLanes innerTurn = (x[i + 2 * gap] - x[i + 3 * gap]).TimesMinusI;
                ComplexLanes near = x[i] + outer * Cos72 + inner * Cos144, far = x[i] + outer * Cos144 + inner * Cos72;
                ComplexLanes nearTurn = outerTurn * Sin72 + innerTurn * Sin144, farTurn = outerTurn * Sin144 - innerTurn * Sin72;
                y[o] = x[i] + outer + inner;
                y[o + stride] = (near + nearTurn) * w1;
                y[o + 2 * stride] = (far + farTurn) * w2;
                y[o + 3 * stride] = (far - farTurn) * w3;
                y[o + 4 * stride] = (near - nearTurn) * w4;
            }
        }
    }
}

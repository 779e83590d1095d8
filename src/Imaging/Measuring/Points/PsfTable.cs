using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// A PSF at any offset: the share of a point's light that a pixel gets. It is held on a grid of ten samples to the width, and
/// interpolated by Catmull and Rom's cubic, which has a continuous slope.
/// </summary>
internal sealed class PsfTable
{
    private const double SamplesPerWidth = 10;
    private readonly float[] values, envelope;
    private readonly float density, middle;
    private readonly int side;

    /// <summary>Samples a profile out to a radius along each axis, finely enough for about this width, and scales it to a sum of 1.</summary>
    public PsfTable(double radius, double roughWidth, Func<double, double, double> profile)
    {
        density = (float)Math.Ceiling(SamplesPerWidth / roughWidth);
        int reach = (int)Math.Ceiling(radius * density), half = reach + 4;
        Radius = radius;
        middle = half;
        side = 2 * half + 1;
        values = new float[side * side];
        envelope = new float[(int)(1.5 * radius) + 3];
        double sum = 0;
        for (int y = -reach; y <= reach; y++)
        {
            for (int x = -reach; x <= reach; x++)
                sum += values[(y + half) * side + x + half] = (float)Math.Max(profile(x / (double)density, y / (double)density), 0);
        }

        System.Numerics.Tensors.TensorPrimitives.Multiply(values, (float)(density * density / sum), values);
        Peak = System.Numerics.Tensors.TensorPrimitives.Max(values);
        for (int i = 0; i < values.Length; i++)
        {
            int ring = Math.Min((int)(double.Hypot(i % side - half, i / side - half) / density), envelope.Length - 1);
            envelope[ring] = Math.Max(envelope[ring], values[i]);
        }

        Fwhm = 2 * Math.Sqrt(AreaAbove(Peak / 2) / Math.PI);
    }

    public double Radius { get; }

    public float Peak { get; }

    /// <summary>The diameter of a circle as large as the part above half of the peak.</summary>
    public double Fwhm { get; }

    /// <summary>The radius past which the PSF stays under this share.</summary>
    public double Reach(double share)
    {
        int ring = envelope.Length;
        while (ring > 0 && envelope[ring - 1] <= share)
            ring--;
        return ring;
    }

    public float At(float u, float v) => At(Vector256.Create(u), Vector256.Create(v)).ToScalar();

    /// <summary>At eight offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float> At(Vector256<float> u, Vector256<float> v)
    {
        Vector256<float> isInside = Locate(u, v, out Vector256<int> at, out Vector256<float> s, out Vector256<float> t);
        Four across = Taps(s), down = Taps(t);
        Vector256<float> sum = down.A * Row(at, 0).Dot(across) + down.B * Row(at, 1).Dot(across);
        return isInside & (sum + down.C * Row(at, 2).Dot(across) + down.D * Row(at, 3).Dot(across));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float> WithSlopes(Vector256<float> u, Vector256<float> v, out Vector256<float> alongU, out Vector256<float> alongV)
    {
        Vector256<float> isInside = Locate(u, v, out Vector256<int> at, out Vector256<float> s, out Vector256<float> t);
        Four across = Taps(s), steep = SlopeTaps(s), rows, slopes, samples = Row(at, 0);
        (rows.A, slopes.A) = (samples.Dot(across), samples.Dot(steep));
        samples = Row(at, 1);
        (rows.B, slopes.B) = (samples.Dot(across), samples.Dot(steep));
        samples = Row(at, 2);
        (rows.C, slopes.C) = (samples.Dot(across), samples.Dot(steep));
        samples = Row(at, 3);
        (rows.D, slopes.D) = (samples.Dot(across), samples.Dot(steep));
        Four down = Taps(t);
        alongU = isInside & (density * slopes.Dot(down));
        alongV = isInside & (density * rows.Dot(SlopeTaps(t)));
        return isInside & rows.Dot(down);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Taps(Vector256<float> t)
    {
        Vector256<float> rest = Vector256<float>.One - t, dip = -0.5f * t * rest, rise = t * t * (Vector256.Create(3f) - t - t);
        Four taps;
        (taps.A, taps.D) = (dip * rest, dip * t);
        (taps.B, taps.C) = (Vector256<float>.One - rise - taps.D, rise - taps.A);
        return taps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four SlopeTaps(Vector256<float> t)
    {
        Vector256<float> rest = Vector256<float>.One - t, rise = 6 * t * rest;
        Four taps;
        (taps.A, taps.D) = (rest * (t - 0.5f * rest), t * (0.5f * t - rest));
        (taps.B, taps.C) = (-rise - taps.D, rise - taps.A);
        return taps;
    }

    // The first of the 4×4 samples round each offset, and the offset's place between the middle ones. Past the table that is its first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Locate(Vector256<float> u, Vector256<float> v, out Vector256<int> at, out Vector256<float> s, out Vector256<float> t)
    {
        Vector256<float> x = u * density + Vector256.Create(middle - 1), y = v * density + Vector256.Create(middle - 1);
        Vector256<float> column = Vector256.Floor(x), row = Vector256.Floor(y), end = Vector256.Create(side - 3f);
        Vector256<float> isInside = Vector256.GreaterThanOrEqual(x, default) & Vector256.LessThan(x, end)
            & Vector256.GreaterThanOrEqual(y, default) & Vector256.LessThan(y, end);
        at = isInside.AsInt32() & (Vector256.ConvertToInt32Native(row) * side + Vector256.ConvertToInt32Native(column));
        (s, t) = (x - column, y - row);
        return isInside;
    }

    // Four samples side by side for each offset. Loading them whole and turning them is several times as fast as gathering.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Four Row(in Vector256<int> at, int row)
    {
        ref float first = ref values[row * side];
        ref uint places = ref Unsafe.As<Vector256<int>, uint>(ref Unsafe.AsRef(in at));
        Vector256<float> a = Pair(ref first, ref places, 0), b = Pair(ref first, ref places, 1);
        Vector256<float> c = Pair(ref first, ref places, 2), d = Pair(ref first, ref places, 3);
        Vector256<float> low = ZipLow(a, c), otherLow = ZipLow(b, d), high = ZipHigh(a, c), otherHigh = ZipHigh(b, d);
        Four samples;
        (samples.A, samples.B) = (ZipLow(low, otherLow), ZipHigh(low, otherLow));
        (samples.C, samples.D) = (ZipLow(high, otherHigh), ZipHigh(high, otherHigh));
        return samples;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pair(ref float first, ref uint places, int lane) => Vector256.Create(
        Vector128.LoadUnsafe(ref first, Unsafe.Add(ref places, lane)), Vector128.LoadUnsafe(ref first, Unsafe.Add(ref places, lane + 4)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> ZipLow(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.UnpackLow(a, b) : Vector256.Create(a[0], b[0], a[1], b[1], a[4], b[4], a[5], b[5]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> ZipHigh(Vector256<float> a, Vector256<float> b) =>
        Avx.IsSupported ? Avx.UnpackHigh(a, b) : Vector256.Create(a[2], b[2], a[3], b[3], a[6], b[6], a[7], b[7]);

    // A sample near the contour counts by the share of its cell that lies above it.
    private double AreaAbove(float level)
    {
        double cells = 0;
        for (int i = side; i < values.Length - side; i++)
        {
            double slope = double.Hypot(values[i + 1] - values[i - 1], values[i + side] - values[i - side]) / 2;
            cells += Math.Clamp(0.5 + (values[i] - level) / Math.Max(slope, 1e-30), 0, 1);
        }

        return cells / (density * density);
    }

    private struct Four
    {
        public Vector256<float> A, B, C, D;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<float> Dot(Four other) =>
            Vector256.MultiplyAddEstimate(A, other.A, B * other.B) + Vector256.MultiplyAddEstimate(C, other.C, D * other.D);
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float At(float u, float v)
    {
        if (!Locate(u, v, out int at, out float s, out float t))
            return 0;
        return Vector128.Dot(Column(at, Taps(t)), Taps(s));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (float Value, float AlongU, float AlongV) WithSlopes(float u, float v)
    {
        if (!Locate(u, v, out int at, out float s, out float t))
            return default;
        Vector128<float> across = Taps(s), column = Column(at, Taps(t));
        float alongU = Vector128.Dot(column, SlopeTaps(s)), alongV = Vector128.Dot(Column(at, SlopeTaps(t)), across);
        return (Vector128.Dot(column, across), density * alongU, density * alongV);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Taps(float t) =>
        ((Vector128.Create(-0.5f, 1.5f, -1.5f, 0.5f) * t + Vector128.Create(1, -2.5f, 2, -0.5f)) * t + Vector128.Create(-0.5f, 0, 0.5f, 0)) * t
        + Vector128.Create(0, 1f, 0, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> SlopeTaps(float t) =>
        (Vector128.Create(-1.5f, 4.5f, -4.5f, 1.5f) * t + Vector128.Create(2f, -5, 4, -1)) * t + Vector128.Create(-0.5f, 0, 0.5f, 0);

    // The first of the 4×4 samples round an offset, and the offset's place between the middle ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Locate(float u, float v, out int at, out float s, out float t)
    {
        float x = u * density + middle, y = v * density + middle;
        int column = float.ConvertToIntegerNative<int>(x), row = float.ConvertToIntegerNative<int>(y);
        at = (row - 1) * side + column - 1;
        (s, t) = (x - column, y - row);
        return (uint)(column - 1) < (uint)(side - 3) && (uint)(row - 1) < (uint)(side - 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> Column(int at, Vector128<float> taps)
    {
        ref float first = ref values[at];
        nuint stride = (nuint)side;
        return Vector128.LoadUnsafe(ref first) * taps[0] + Vector128.LoadUnsafe(ref first, stride) * taps[1]
            + (Vector128.LoadUnsafe(ref first, 2 * stride) * taps[2] + Vector128.LoadUnsafe(ref first, 3 * stride) * taps[3]);
    }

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
}

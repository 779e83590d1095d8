using System.Numerics.Tensors;

namespace Faint.Bregman.Operators;

/// <summary>A point-spread function: the image of a unit point at the pixel (CentreX, CentreY) of the slice CentreZ.</summary>
public sealed class Kernel
{
    private readonly float[] values;

    /// <summary>Copies the values, row by row and slice by slice, and scales them to a sum of 1.</summary>
    /// <exception cref="ArgumentException">A value is negative or not finite, or all are zero.</exception>
    public Kernel(ReadOnlySpan<float> values, int width, int height, int centreX, int centreY, int centreZ = 0)
        : this(values.ToArray(), (width, height), (centreX, centreY, centreZ))
    {
    }

    // It keeps the array, which for a wide-field PSF is large.
    private Kernel(float[] values, (int Width, int Height) size, (int X, int Y, int Z) centre)
    {
        Depth = values.Length / (size.Width * size.Height);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, size.Width * size.Height * Depth);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)centre.X, (uint)size.Width);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)centre.Y, (uint)size.Height);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)centre.Z, (uint)Depth);
        double sum = values.Sum(value => (double)value);
        if (!(sum > 0 && double.IsFinite(sum)) || TensorPrimitives.Min(values) < 0)
            throw new ArgumentException("A kernel needs finite values, none negative and not all zero.", nameof(values));
        foreach (ref float value in values.AsSpan())
            value = (float)(value / sum);
        this.values = values;
        (Width, Height, CentreX, CentreY, CentreZ) = (size.Width, size.Height, centre.X, centre.Y, centre.Z);
    }

    /// <summary>Pixels in a row.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>The number of slices.</summary>
    public int Depth { get; }

    /// <summary>The column that stands for no shift.</summary>
    public int CentreX { get; }

    /// <summary>The row that stands for no shift.</summary>
    public int CentreY { get; }

    /// <summary>The slice that stands for no shift.</summary>
    public int CentreZ { get; }

    /// <summary>The values, row by row and slice by slice.</summary>
    public ReadOnlySpan<float> Values => values;

    /// <summary>
    /// About the share of the light that lies in the core: 1 for a Gaussian volume, and a tenth or less for a wide-field microscope,
    /// where the rest is haze. It is Σk² / max k, over that of a Gaussian.
    /// </summary>
    internal float FocusShare =>
        field > 0 ? field : field = Math.Min(1, MathF.Pow(2, 1.5f) * TensorPrimitives.SumOfSquares(values) / TensorPrimitives.Max(values));

    /// <summary>The number of pixels whose plain mean has as little noise as a mean under the kernel, which is 1 / Σk².</summary>
    internal float NoiseEquivalentArea => 1 / TensorPrimitives.SumOfSquares(values);

    /// <summary>The value at an offset from the centre, which is zero past the edge.</summary>
    public float this[int dx, int dy, int dz = 0] => (uint)(CentreX + dx) < Width && (uint)(CentreY + dy) < Height && (uint)(CentreZ + dz) < Depth
        ? values[((CentreZ + dz) * Height + CentreY + dy) * Width + CentreX + dx]
        : 0;

    /// <summary>Samples a profile, given the offsets (dx, dy) from the middle, on a square of 2 · radius + 1 pixels.</summary>
    public static Kernel Sample(int radius, Func<double, double, double> profile) => Sample(radius, 0, (dx, dy, _) => profile(dx, dy));

    /// <summary>The same on 2 · <paramref name="reach"/> + 1 slices, given the offsets (dx, dy, dz).</summary>
    public static Kernel Sample(int radius, int reach, Func<int, int, int, double> profile)
    {
        int size = 2 * radius + 1;
        var samples = new float[size * size * (2 * reach + 1)];
        for (int i = 0; i < samples.Length; i++)
            samples[i] = (float)profile(i % size - radius, i / size % size - radius, i / (size * size) - reach);
        return new Kernel(samples, (size, size), (radius, radius, reach));
    }

    /// <summary>The smallest distance from the centre, along x and y, that holds this share of the light.</summary>
    public int Reach(double share) => Reach(share, i => Math.Max(Math.Abs(i % Width - CentreX), Math.Abs(i / Width % Height - CentreY)));

    /// <summary>The same along z.</summary>
    internal int ReachInDepth(double share) => Reach(share, i => Math.Abs(i / (Width * Height) - CentreZ));

    /// <summary>Adds a slice to a periodic image with its centre at the origin, by calling add(x, y, value).</summary>
    internal void Wrap(int width, int height, Action<int, int, float> add, int slice = 0)
    {
        for (int i = 0; i < Width * Height; i++)
            add(Modulo(i % Width - CentreX, width), Modulo(i / Width - CentreY, height), values[slice * Width * Height + i]);
    }

    internal static int Modulo(int value, int period) => (value % period + period) % period;

    private int Reach(double share, Func<int, int> distance)
    {
        var rings = new double[Math.Max(Math.Max(Width, Height), Depth)];
        for (int i = 0; i < values.Length; i++)
            rings[distance(i)] += values[i];
        int reach = 0;
        for (double held = rings[0]; held < share && reach + 1 < rings.Length;)
            held += rings[++reach];
        return reach;
    }
}

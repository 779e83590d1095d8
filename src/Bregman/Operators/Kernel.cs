namespace Faint.Bregman.Operators;

/// <summary>A point-spread function: the image of a unit point at the pixel (CentreX, CentreY).</summary>
public sealed class Kernel
{
    private readonly float[] values;

    /// <summary>Copies the values, row by row, and scales them to a sum of 1.</summary>
    /// <exception cref="ArgumentException">A value is negative or not finite, or all are zero.</exception>
    public Kernel(ReadOnlySpan<float> values, int width, int height, int centreX, int centreY)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, width * height);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)centreX, (uint)width);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)centreY, (uint)height);
        float[] copy = values.ToArray();
        double sum = copy.Sum(value => (double)value);
        if (!(sum > 0 && double.IsFinite(sum)) || copy.Any(value => value < 0))
            throw new ArgumentException("A kernel needs finite values, none negative and not all zero.", nameof(values));
        this.values = Array.ConvertAll(copy, value => (float)(value / sum));
        (Width, Height, CentreX, CentreY) = (width, height, centreX, centreY);
    }

    /// <summary>Pixels in a row.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>The column that stands for no shift.</summary>
    public int CentreX { get; }

    /// <summary>The row that stands for no shift.</summary>
    public int CentreY { get; }

    /// <summary>The values, row by row.</summary>
    public ReadOnlySpan<float> Values => values;

    /// <summary>Samples a profile, given the offsets (dx, dy) from the middle, on a square of 2 · radius + 1 pixels.</summary>
    public static Kernel Sample(int radius, Func<double, double, double> profile)
    {
        int size = 2 * radius + 1;
        var samples = new float[size * size];
        for (int i = 0; i < samples.Length; i++)
            samples[i] = (float)profile(i % size - radius, i / size - radius);
        return new Kernel(samples, size, size, radius, radius);
    }

    /// <summary>The smallest distance from the centre, along either axis, that holds this share of the light.</summary>
    public int Reach(double share)
    {
        var rings = new double[Math.Max(Width, Height)];
        for (int i = 0; i < values.Length; i++)
            rings[Math.Max(Math.Abs(i % Width - CentreX), Math.Abs(i / Width - CentreY))] += values[i];
        int reach = 0;
        for (double held = rings[0]; held < share && reach + 1 < rings.Length;)
            held += rings[++reach];
        return reach;
    }

    /// <summary>Adds the kernel to a periodic image with its centre at the origin, by calling add(x, y, value).</summary>
    internal void Wrap(int width, int height, Action<int, int, float> add)
    {
        for (int i = 0; i < values.Length; i++)
            add(Modulo(i % Width - CentreX, width), Modulo(i / Width - CentreY, height), values[i]);
    }

    internal static int Modulo(int value, int period) => (value % period + period) % period;
}

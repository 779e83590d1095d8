using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>A peak of the smoothed image, with its height above its surroundings and its widths at half of that.</summary>
internal sealed record Bead(int X, int Y, int Z, double Height, double Width, double Depth);

/// <summary>Finds the beads in a volume, whose channels are its slices.</summary>
internal sealed class BeadFinder
{
    private const int MostBeads = 2000, WidestHalf = 30;
    private readonly Shape shape;
    private readonly float[] values, smooth;

    public BeadFinder(Shape shape, float[] values, Workers workers)
    {
        (this.shape, this.values, smooth) = (shape, values, new float[values.Length]);
        var blur = new Blur(
            Kernel.Sample(3, 2, (x, y, z) => Math.Exp(-(x * x + y * y + z * z) / 2.0)), shape, Boundary.Open, workers);
        blur.Apply(blur.Extend(Holes.Fill(shape, values)), smooth);
        int stride = Math.Max(1, values.Length / 100_000) | 1;
        float[] sample = [.. smooth.Where((_, i) => i % stride == 0).Order()];
        Sky = sample[sample.Length / 2];
        Noise = Math.Max(Sky - sample[sample.Length * 16 / 100], 1e-5 * (sample[^1] - Sky));
    }

    public double Sky { get; }

    /// <summary>The sky's standard deviation after smoothing.</summary>
    public double Noise { get; }

    /// <summary>The brightest first.</summary>
    public List<Bead> Find()
    {
        List<int> peaks = [];
        for (int i = 0; i < smooth.Length; i++)
        {
            if (smooth[i] > Sky + 8 * Noise && IsPeak(i))
                peaks.Add(i);
        }

        return [.. peaks.OrderByDescending(i => smooth[i]).Take(MostBeads).Select(Measure)];
    }

    /// <summary>Whether the smoothed peak is so much lower than the pixel that one or two pixels must have made it.</summary>
    public bool IsSpike(Bead bead) =>
        values[(bead.Z * shape.Height + bead.Y) * shape.Width + bead.X] - Sky > 3.5 * (At(bead.X, bead.Y, bead.Z) - Sky) + 20 * Noise;

    private float At(int x, int y, int z) => smooth[
        (Math.Clamp(z, 0, shape.Channels - 1) * shape.Height + Math.Clamp(y, 0, shape.Height - 1)) * shape.Width + Math.Clamp(x, 0, shape.Width - 1)];

    private bool IsPeak(int i)
    {
        int x = i % shape.Width, y = i / shape.Width % shape.Height, z = i / (shape.Width * shape.Height);
        for (int k = 0; k < 75; k++)
        {
            if (At(x + k % 5 - 2, y + k / 5 % 5 - 2, z + (k / 25 + 1) % 3 - 1) > smooth[i])
                return false;
        }

        return true;
    }

    private Bead Measure(int i)
    {
        int x = i % shape.Width, y = i / shape.Width % shape.Height, z = i / (shape.Width * shape.Height);
        double height = smooth[i] - Sky;
        return new Bead(x, y, z, height, Math.Sqrt(Across(1, 0, 0) * Across(0, 1, 0)), Across(0, 0, 1));

        double Across(int dx, int dy, int dz) => Half(dx, dy, dz) + Half(-dx, -dy, -dz);

        double Half(int dx, int dy, int dz)
        {
            double before = height;
            for (int step = 1; step < WidestHalf; step++)
            {
                double now = At(x + step * dx, y + step * dy, z + step * dz) - Sky;
                if (now < height / 2)
                    return step - (height / 2 - now) / (before - now);
                before = now;
            }

            return WidestHalf;
        }
    }
}

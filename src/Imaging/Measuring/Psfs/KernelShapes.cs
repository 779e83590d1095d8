using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>Measures and resamples PSFs. A shape's channels are its slices here.</summary>
internal static class KernelShapes
{
    /// <summary>The full width at half maximum along one axis, through the centre.</summary>
    public static double Width(Kernel kernel, int dx, int dy, int dz)
    {
        return Half(1) + Half(-1);

        double Half(int sign)
        {
            int step = 1;
            while (At(step) > At(0) / 2)
                step++;

            // A Gaussian's logarithm is linear in the squared distance.
            double share = At(step) > 0 ? Math.Log(At(0) / 2 / At(step - 1)) / Math.Log(At(step) / At(step - 1)) : 0.25;
            return Math.Sqrt(double.Lerp((step - 1) * (step - 1), step * step, share));

            double At(int i) => kernel[sign * i * dx, sign * i * dy, sign * i * dz];
        }
    }

    /// <summary>Along x, y and z.</summary>
    public static double[] Widths(Kernel kernel) => [Width(kernel, 1, 0, 0), Width(kernel, 0, 1, 0), Width(kernel, 0, 0, 1)];

    /// <summary>One width for any kernel. Where its centre is dark, as in a ring, it is that of a disc as large as its bright part.</summary>
    public static double Fwhm(Kernel kernel)
    {
        float[] slice = kernel.Values.Slice(kernel.CentreZ * kernel.Width * kernel.Height, kernel.Width * kernel.Height).ToArray();
        float half = slice.Max() / 2;
        return kernel[0, 0, 0] > 1.5f * half ? Math.Sqrt(Width(kernel, 1, 0, 0) * Width(kernel, 0, 1, 0))
            : 2 * Math.Sqrt(slice.Count(value => value >= half) / Math.PI);
    }

    public static string Describe(Kernel kernel) =>
        $"{Width(kernel, 1, 0, 0):F2} x {Width(kernel, 0, 1, 0):F2} pixels" + (kernel.Depth > 1 ? $" and {Width(kernel, 0, 0, 1):F2} slices" : "");

    /// <summary>A volume's PSF within a few widths of its focus, unless it reaches little further.</summary>
    public static Kernel WithoutHaze(Kernel kernel)
    {
        const int Widths = 4, LeastRadius = 8;
        if (kernel.Depth == 1)
            return kernel;
        int radius = Math.Max((int)(Widths * Fwhm(kernel)), LeastRadius);
        return kernel.Width > 4 * radius ? Kernel.Sample(radius, (int)Width(kernel, 0, 0, 1) + 1, (dx, dy, dz) => kernel[dx, dy, dz]) : kernel;
    }

    /// <summary>The kernel as one colour site of a mosaic sees it.</summary>
    public static Kernel EveryOther(Kernel kernel) => Kernel.Sample(
        Math.Max(kernel.Width, kernel.Height) / 4 + 1, kernel.Depth / 2, (dx, dy, dz) =>
            kernel[2 * dx, 2 * dy, dz] + (dx == 0 && dy == 0 ? 1e-20 : 0));

    /// <summary>The centre of the light above a share of the peak.</summary>
    public static double[] Centroid(Shape shape, float[] values, double share)
    {
        double floor = share * values.Max(), sum = 0, x = 0, y = 0, z = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double weight = Math.Max(values[i] - floor, 0);
            sum += weight;
            (x, y, z) = (
                x + weight * (i % shape.Width), y + weight * (i / shape.Width % shape.Height), z + weight * (i / (shape.Width * shape.Height)));
        }

        return [x / sum, y / sum, z / sum];
    }

    /// <summary>The weights of Lagrange's interpolation at a place, over the nearest whole numbers. Returns the first of those.</summary>
    public static int LagrangeTaps(double place, Span<double> weights)
    {
        int first = (int)Math.Floor(place) - (weights.Length / 2 - 1);
        for (int tap = 0; tap < weights.Length; tap++)
        {
            weights[tap] = 1;
            for (int other = 0; other < weights.Length; other++)
                weights[tap] = other == tap ? weights[tap] : weights[tap] * (place - (first + other)) / (tap - other);
        }

        return first;
    }

    /// <summary>By Lagrange interpolation over six points, which moves the centroid exactly and keeps the width.</summary>
    public static float[] Shift(Shape shape, float[] values, int axis, double distance)
    {
        var (length, stride) =
            axis switch { 0 => (shape.Width, 1), 1 => (shape.Height, shape.Width), _ => (shape.Channels, shape.Width * shape.Height) };
        var weights = new double[6];
        var shifted = new float[values.Length];
        int tap = LagrangeTaps(-distance, weights);
        foreach (float weight in weights)
        {
            for (int i = 0; i < values.Length; i++)
                shifted[i] += (uint)(i / stride % length + tap) < length ? weight * values[i + tap * stride] : 0;
            tap++;
        }

        return shifted;
    }
}

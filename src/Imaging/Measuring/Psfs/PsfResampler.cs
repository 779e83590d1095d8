namespace Faint.Imaging.Psfs;

/// <summary>Puts a PSF onto the frame's grid. A shape's channels are its slices here.</summary>
internal static class PsfResampler
{
    private const int Taps = 6;
    private const long MostSamples = 1 << 27;

    // Keeps a last sample that lies just on the file's edge.
    private const double Rounding = 1e-6;

    /// <summary>The result has odd lengths along the axes that change, with the origin in the middle. It returns that origin's place.</summary>
    public static (Shape Shape, float[] Values, double[] Origin) Resample(Shape shape, float[] values, double[] origin, PsfSampling sampling)
    {
        int[] lengths = [shape.Width, shape.Height, shape.Channels];
        double[] steps = [sampling.X, sampling.Y, sampling.Z], moved = [.. origin];
        for (int axis = 0; axis < lengths.Length; axis++)
        {
            if (steps[axis] == 1)
                continue;

            // A pixel gathers the light that falls on it, but a slice is one position of the focus.
            bool integrates = axis < 2 && !sampling.IncludesPixel;
            double farthest = Math.Max(origin[axis], lengths[axis] - 1 - origin[axis]);
            int reach = (int)((integrates ? farthest + 0.5 : farthest) * steps[axis] + Rounding);
            if ((long)values.Length / lengths[axis] * (2 * reach + 1) > MostSamples)
                throw new BadInputException($"{sampling.Evidence}, and it is too large to resample; crop the PSF closer");
            double[] places = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(offset => origin[axis] + offset / steps[axis])];
            double halfPixel = 0.5 / steps[axis];
            int stride = lengths[..axis].Aggregate(1, (product, length) => product * length);
            Func<double[], double[]> change = integrates ? line => Integrate(line, places, halfPixel) : line => Sample(line, places);
            values = Along(values, lengths[axis], stride, places.Length, change);
            lengths[axis] = places.Length;
            moved[axis] = reach;
        }

        return (new Shape(lengths[0], lengths[1], lengths[2]), values, moved);
    }

    private static float[] Along(float[] values, int length, int stride, int newLength, Func<double[], double[]> change)
    {
        var result = new float[values.Length / length * newLength];
        var line = new double[length];
        for (int number = 0; number < values.Length / length; number++)
        {
            var (block, within) = Math.DivRem(number, stride);
            for (int i = 0; i < length; i++)
                line[i] = values[(block * length + i) * stride + within];
            double[] changed = change(line);
            for (int i = 0; i < newLength; i++)
                result[(block * newLength + i) * stride + within] = (float)Math.Max(changed[i], 0);
        }

        return result;
    }

    // The running sum is known exactly at the old pixels' edges, so its differences at the new edges keep the flux.
    private static double[] Integrate(double[] line, double[] places, double halfPixel)
    {
        var sums = new double[line.Length + 1];
        for (int i = 0; i < line.Length; i++)
            sums[i + 1] = sums[i] + line[i];
        return Array.ConvertAll(places, place => Interpolate(sums, place + 0.5 + halfPixel) - Interpolate(sums, place + 0.5 - halfPixel));
    }

    private static double[] Sample(double[] line, double[] places) =>
        Array.ConvertAll(places, place => place < -0.5 || place > line.Length - 0.5 ? 0 : Interpolate(line, place));

    // The ends' values go on past them.
    private static double Interpolate(double[] line, double place)
    {
        Span<double> weights = stackalloc double[Taps];
        int first = KernelShapes.LagrangeTaps(Math.Clamp(place, 0, line.Length - 1), weights);
        double sum = 0;
        for (int tap = 0; tap < Taps; tap++)
            sum += weights[tap] * line[Math.Clamp(first + tap, 0, line.Length - 1)];
        return sum;
    }
}

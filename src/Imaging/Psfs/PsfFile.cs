using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>PSFs that are given as an image: at any scale, of any size, centred or not.</summary>
internal static class PsfFile
{
    public static Kernel[] Read(Frame psf, string name, PsfCentre centre, FrameInfo frame, RunContext context)
    {
        FrameInfo info = psf.Info;
        if (info.Planes != 1 && (info.Planes != frame.Channels || info.Channels != info.Planes))
            throw new BadInputException($"the PSF {name} has {info.Planes} planes; give one plane, or one channel for each of the frame's {frame.Channels}");
        if (info.PixelSize is { } own && frame.PixelSize is { } wanted && own.Unit == wanted.Unit && Math.Abs(own.X / wanted.X - 1) > 0.02)
            context.Warn($"the PSF has pixels of {own.X:G4} {own.Unit} and the frame of {wanted.X:G4} {wanted.Unit}; resample the PSF to match");

        return [.. Enumerable.Range(0, info.Planes).Select(index =>
        {
            float[] values = Clean(psf.InRowOrder(frame.RowOrder).ReadPlane(index), name, context);
            int middleY = info.RowOrder == frame.RowOrder ? info.Height / 2 : info.Height - 1 - info.Height / 2;
            return centre == PsfCentre.Middle
                ? new Kernel(values, info.Width, info.Height, info.Width / 2, middleY)
                : Centred(values, info.Width, info.Height, context);
        })];
    }

    private static float[] Clean(float[] values, string name, RunContext context)
    {
        if (!Array.TrueForAll(values, float.IsFinite))
            throw new BadInputException($"the PSF {name} has missing (NaN) or infinite pixels; fill them in");
        double light = values.Sum(value => Math.Max(value, 0.0)), negative = -values.Sum(value => Math.Min(value, 0.0));
        if (light <= negative)
            throw new BadInputException($"the PSF {name} is {(negative == 0 ? "all zero" : "mostly negative")}; give an image of a point of light");
        if (negative > 0.02 * light)
            context.Warn($"{negative / light:P0} of the PSF {name} is negative and was set to zero; crop it closer, or average more stars");
        return Array.ConvertAll(values, value => Math.Max(value, 0));
    }

    private static Kernel Centred(float[] values, int width, int height, RunContext context)
    {
        // FFT code wants the peak in a corner, with the rest wrapped around the edges.
        var (peakY, peakX) = Math.DivRem(Array.IndexOf(values, values.Max()), width);
        float opposite = Math.Min(values[peakY * width + width - 1 - peakX], values[(height - 1 - peakY) * width + peakX]);
        if (Math.Min(width, height) > 3 && peakX % (width - 1) == 0 && peakY % (height - 1) == 0 && opposite > 2 * values[height / 2 * width + width / 2])
        {
            float[] wrapped = values;
            values = [.. wrapped.Select((_, i) => wrapped[(i / width + height - height / 2) % height * width + (i % width + width - width / 2) % width])];
            context.Inform("the PSF had its peak in a corner, and was moved to the middle");
        }

        var (x, y) = Centroid(values, width);
        if (Math.Abs(x - (width - 1) / 2.0) > 0.75 || Math.Abs(y - (height - 1) / 2.0) > 0.75)
            context.Inform($"the PSF is off centre, at ({x:F1}, {y:F1}), and was recentred; --psf-centre middle takes it as given");

        // Less than this is not worth the slight blur that interpolation adds.
        const double Negligible = 0.05;
        int centreX = (int)Math.Round(x), centreY = (int)Math.Round(y);
        if (Math.Abs(centreX - x) > Negligible)
            values = Shift(values, centreX - x, (i, by) => i % width + by is var to && to >= 0 && to < width ? i + by : -1);
        if (Math.Abs(centreY - y) > Negligible)
            values = Shift(values, centreY - y, (i, by) => i / width + by is var to && to >= 0 && to < height ? i + by * width : -1);
        return new Kernel(values, width, height, centreX, centreY);
    }

    // The faintest hundredth is left out: in a measured PSF it is mostly noise, spread over the whole file.
    private static (double X, double Y) Centroid(float[] values, int width)
    {
        double floor = 0.01 * values.Max(), sum = 0, x = 0, y = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double weight = Math.Max(values[i] - floor, 0);
            (sum, x, y) = (sum + weight, x + weight * (i % width), y + weight * (i / width));
        }

        return (x / sum, y / sum);
    }

    // Cubic Lagrange interpolation, which moves the centroid exactly and keeps the width.
    private static float[] Shift(float[] values, double distance, Func<int, int, int> neighbour)
    {
        int[] taps = [.. Enumerable.Range((int)Math.Floor(-distance) - 1, 4)];
        double[] weights = [.. taps.Select(tap => taps.Where(other => other != tap).Aggregate(1.0, (product, other) => product * (-distance - other) / (tap - other)))];
        return [.. values.Select((_, i) => (float)Math.Max(0, taps.Select((tap, k) => neighbour(i, tap) is >= 0 and var from ? weights[k] * values[from] : 0).Sum()))];
    }
}

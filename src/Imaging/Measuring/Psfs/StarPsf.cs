using Faint.Bregman.Operators;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Psfs;

/// <summary>A PSF as the mean of a frame's lone, unsaturated stars or beads, each moved onto the centre.</summary>
internal static class StarPsf
{
    private const int MostStars = 60;

    /// <summary>One for each channel, from the middle time point.</summary>
    public static Kernel[] Measure(Frame frame, FilterContext context)
    {
        FrameInfo info = frame.Info;
        var shape = new Shape(info.Width, info.Height, info.Slices);
        double ceiling = NoiseCurve.Measure(frame).Ceiling;
        return [.. Enumerable.Range(0, info.Channels).Select(channel =>
        {
            float[] values = [.. Enumerable.Range(info.Frames / 2 * info.Slices, info.Slices)
                .SelectMany(slice => frame.ReadPlane(slice * info.Channels + channel))];
            values = Array.ConvertAll(values, value => value < 0.95 * ceiling ? value : float.NaN);
            if (info.Channels == 1 && info.Find("BAYERPAT")?.Length == 4)
                Bayer.Balance(shape, values);
            return Measure(shape, values, context) ?? (shape.Channels == 1 ? FaintStars.Measure(shape, values, context) : null)
                ?? throw new BadInputException(
                    "the frame has no lone, unsaturated star or bead to measure a PSF from; "
                    + "give --psf a file, a profile such as gaussian:3.5, or optics");
        })];
    }

    private static Kernel? Measure(Shape shape, float[] values, FilterContext context)
    {
        var finder = new StarFinder(shape, values, new Workers(context.Threads, context.Cancellation));
        List<Star> all = finder.Find(), sound = all.FindAll(star => !finder.IsSpike(star) && Cut(star, 2, 0).All(float.IsFinite));
        if (sound.Count == 0 || (shape.Channels == 1 && sound[0].Height < 15 * finder.Noise))
            return null;

        // Galaxies, pairs and clumps of beads are wider than a point, so the points are the narrow crowd among the brightest.
        Star[] bright = [.. sound.Take(MostStars).Where(star => star.Height > 0.02 * sound[0].Height || star.Height > 40 * finder.Noise)
            .OrderBy(star => star.Width)];
        Star typical = bright[bright.Length / 4];
        int radius = (int)Math.Clamp((shape.Channels == 1 ? 5 : 3) * typical.Width, 5, 40), reach = shape.Channels == 1 ? 0
            : (int)Math.Clamp(2 * typical.Depth, 2, 32);
        Star[] used = [.. sound.Where(star => star.Width / typical.Width is > 0.88 and < 1.12 && IsInside(star) && IsAlone(star)).Take(MostStars)];
        if (used.Length == 0)
            return null;

        context.Inform($"the PSF is the mean of {used.Length} of the frame's {all.Count} stars or beads");
        var box = new Shape(2 * radius + 1, 2 * radius + 1, 2 * reach + 1);

        // Stars are chosen for having no near neighbour, so the light of further ones lies more on a stamp's rim than on its wings.
        // Each round takes that light out with the PSF of the round before.
        Kernel? psf = null;
        for (int round = 0; round < (shape.Channels == 1 ? 4 : 1) && (round == 0 || psf is not null); round++)
            psf = Mean(box, [.. used.Select(star => Stamp(box, Alone(star), star))], typical.Width);
        return psf;

        float[] Alone(Star star)
        {
            float[] cut = Cut(star, radius, reach);
            foreach (Star other in psf is null ? [] : sound.Where(other => Apart(star, other) > typical.Width && Apart(star, other) < 2 * radius))
            {
                double flux = (values[other.Y * shape.Width + other.X] - finder.Sky) / psf![0, 0];
                for (int i = 0; i < cut.Length; i++)
                    cut[i] -= (float)(flux * psf[star.X + i % box.Width - radius - other.X, star.Y + i / box.Width - radius - other.Y]);
            }

            return cut;
        }

        static double Apart(Star star, Star other) => double.Hypot(other.X - star.X, other.Y - star.Y);

        // Past the edge, the edge is repeated.
        float[] Cut(Star star, int across, int deep) => [.. from z in Enumerable.Range(star.Z - deep, 2 * deep + 1)
                                                            from y in Enumerable.Range(star.Y - across, 2 * across + 1)
                                                            from x in Enumerable.Range(star.X - across, 2 * across + 1)
                                                            select values[(Math.Clamp(z, 0, shape.Channels - 1) * shape.Height + Math.Clamp(
                                                                y, 0, shape.Height - 1))
                                                                * shape.Width + Math.Clamp(x, 0, shape.Width - 1)]];

        bool IsInside(Star star) =>
            Math.Min(Math.Min(star.X, shape.Width - 1 - star.X), Math.Min(star.Y, shape.Height - 1 - star.Y)) >= 1.5 * typical.Width
            && Math.Min(star.Z, shape.Channels - 1 - star.Z) >= typical.Depth / 2;

        bool IsAlone(Star star) => !all.Exists(other => other != star && other.Height > 0.25 * star.Height
            && Apart(star, other) is var distance && distance > typical.Width / 2 && distance < 2.2 * typical.Width);
    }

    private static Kernel? Mean(Shape box, List<(float[] Values, double Flux)> stamps, double width)
    {
        float[] mean = [.. Enumerable.Range(0, box.Length).Select(i => Combine(stamps, i))];
        float sky = mean.Where((_, i) => Distance(box, i) > 0.45 * box.Width).Average();
        System.Numerics.Tensors.TensorPrimitives.Subtract(mean, sky, mean);
        if (box.Channels == 1 && stamps.Count >= 4)
            MoffatCore.Smooth(box.Width, mean, Noise(stamps), 1.5 * width, width);
        SmoothWings(box, mean, 1.5 * width);
        return mean.Max() > 0 ? new Kernel(mean, box.Width, box.Height, box.Width / 2, box.Width / 2, box.Channels / 2) : null;
    }

    // The star above the sky at its rim, centred, and the light of its core.
    private static (float[] Values, double Flux) Stamp(Shape box, float[] cut, Star star)
    {
        cut = Holes.Fill(box, cut);
        float[] rim = [.. cut.Where((_, i) => Distance(box, i) > 0.45 * box.Width).Order()];
        float sky = rim[(rim.Length / 10)..^(rim.Length / 10)].Average();
        float[] stamp = Array.ConvertAll(cut, value => value - sky);
        for (int round = 0; round < 2; round++)
        {
            double[] centre = KernelShapes.Centroid(box, Core(), 0.15), middle = [box.Width / 2, box.Height / 2, box.Channels / 2];
            for (int axis = 0; axis < (box.Channels > 1 ? 3 : 2) && double.IsFinite(centre[axis]); axis++)
                stamp = KernelShapes.Shift(box, stamp, axis, middle[axis] - centre[axis]);
        }

        return (stamp, Math.Max(Core().Sum(value => (double)value), 1e-30));

        float[] Core() => [.. stamp.Select((value, i) =>
            Distance(box, i) <= star.Width && Math.Abs(i / (box.Width * box.Height) - box.Channels / 2) <= star.Depth ? value : 0)];
    }

    // A mean weighted by flux, without the fifth at each end, where a neighbour or a cosmic ray would be.
    private static float Combine(List<(float[] Values, double Flux)> stamps, int i)
    {
        var kept = stamps.OrderBy(stamp => stamp.Values[i] / stamp.Flux).Skip(stamps.Count / 5).SkipLast(stamps.Count / 5).ToList();
        return (float)(kept.Sum(stamp => stamp.Values[i]) / kept.Sum(stamp => stamp.Flux));
    }

    // The difference between two halves of the stars, scaled to the noise of the mean of them all.
    private static float[] Noise(List<(float[] Values, double Flux)> stamps)
    {
        var (even, odd) = (stamps.Where((_, i) => i % 2 == 0).ToList(), stamps.Where((_, i) => i % 2 == 1).ToList());
        double share = even.Sum(stamp => stamp.Flux) / stamps.Sum(stamp => stamp.Flux);
        return [.. stamps[0].Values.Select((_, i) => (float)Math.Sqrt(share * (1 - share)) * (Combine(even, i) - Combine(odd, i)))];
    }

    // Far out, a pixel is mostly noise, and clipping that at zero would add a false halo. So it gets the mean of the rings on either
    // side, and nothing past the first ring that has no light.
    private static void SmoothWings(Shape box, float[] values, double from)
    {
        foreach (var slice in Enumerable.Range(0, box.Length).GroupBy(i => i / (box.Width * box.Height)))
        {
            (double Radius, double Mean)[] rings = [.. slice.GroupBy(i => (int)(Distance(box, i) + 0.5)).OrderBy(ring => ring.Key)
                .Select(ring => (Radius: ring.Average(i => Distance(box, i)), Mean: ring.Average(i => (double)values[i])))
                .TakeWhile(ring => ring.Radius < from || (ring.Mean > 0 && ring.Radius < box.Width / 2.0))];
            foreach (int i in slice)
            {
                double radius = Distance(box, i);
                int outer = Array.FindIndex(rings, ring => ring.Radius >= radius);
                values[i] = (float)Math.Max(0, radius <= from ? values[i] : outer < 1 ? 0 : double.Lerp(
                    rings[outer - 1].Mean, rings[outer].Mean, (radius - rings[outer - 1].Radius) / (rings[outer].Radius - rings[outer - 1].Radius)));
            }
        }
    }

    private static double Distance(Shape box, int i) => double.Hypot(i % box.Width - box.Width / 2, i / box.Width % box.Height - box.Height / 2);
}

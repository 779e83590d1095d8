using Faint.Bregman.Operators;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Psfs;

/// <summary>A volume's PSF as the mean of its lone, unsaturated beads, each moved onto the centre.</summary>
internal static class BeadPsf
{
    private const int MostBeads = 60;

    /// <summary>One for each channel, from the middle time point.</summary>
    public static Kernel[] Measure(Frame frame, FilterContext context)
    {
        FrameInfo info = frame.Info;
        var shape = new Shape(info.Width, info.Height, info.Slices);
        double ceiling = NoiseCurve.Measure(frame).Ceiling;
        List<PsfStar> beads = [];
        PsfStars.Show(context, beads);
        return [.. Enumerable.Range(0, info.Channels).Select(channel =>
        {
            float[] values = [.. Enumerable.Range(info.Frames / 2 * info.Slices, info.Slices)
                .SelectMany(slice => frame.ReadPlane(slice * info.Channels + channel))];
            values = Array.ConvertAll(values, value => value < 0.95 * ceiling ? value : float.NaN);
            if (info.Channels == 1 && info.Find("BAYERPAT")?.Length == 4)
                Bayer.Balance(shape, values);
            return Measure(shape, values, bead => beads.Add(new PsfStar(bead.X, bead.Y, bead.Z, channel, bead.Width)), context)
                ?? throw new BadInputException(
                    "the stack has no lone, unsaturated bead to measure a PSF from; "
                    + "give --psf a file, a profile such as gaussian:3.5,6, or optics, or add --axes t if its planes are a series");
        })];
    }

    private static Kernel? Measure(Shape shape, float[] values, Action<Bead> use, FilterContext context)
    {
        var finder = new BeadFinder(shape, values, new Workers(context.Threads, context.Cancellation));
        List<Bead> all = finder.Find(), sound = all.FindAll(bead => !finder.IsSpike(bead) && Cut(bead, 2, 0).All(float.IsFinite));
        if (sound.Count == 0)
            return null;

        // Pairs and clumps are wider than a point, so the points are the narrow crowd among the brightest.
        Bead[] bright = [.. sound.Take(MostBeads).Where(bead => bead.Height > 0.02 * sound[0].Height || bead.Height > 40 * finder.Noise)
            .OrderBy(bead => bead.Width)];
        Bead typical = bright[bright.Length / 4];
        int radius = (int)Math.Clamp(3 * typical.Width, 5, 40), reach = (int)Math.Clamp(2 * typical.Depth, 2, 32);
        Bead[] used = [.. sound.Where(bead => bead.Width / typical.Width is > 0.88 and < 1.12 && IsInside(bead) && IsAlone(bead)).Take(MostBeads)];
        if (used.Length == 0)
            return null;

        context.Inform($"the PSF is the mean of {used.Length} of the stack's {all.Count} beads");
        Array.ForEach(used, use);
        var box = new Shape(2 * radius + 1, 2 * radius + 1, 2 * reach + 1);
        return Mean(box, [.. used.Select(bead => Stamp(box, Cut(bead, radius, reach), bead))], typical.Width);

        // Past the edge, the edge is repeated.
        float[] Cut(Bead bead, int across, int deep) => [..
            from z in Enumerable.Range(bead.Z - deep, 2 * deep + 1)
            from y in Enumerable.Range(bead.Y - across, 2 * across + 1)
            from x in Enumerable.Range(bead.X - across, 2 * across + 1)
            let row = Math.Clamp(z, 0, shape.Channels - 1) * shape.Height + Math.Clamp(y, 0, shape.Height - 1)
            select values[row * shape.Width + Math.Clamp(x, 0, shape.Width - 1)]];

        bool IsInside(Bead bead) =>
            Math.Min(Math.Min(bead.X, shape.Width - 1 - bead.X), Math.Min(bead.Y, shape.Height - 1 - bead.Y)) >= 1.5 * typical.Width
            && Math.Min(bead.Z, shape.Channels - 1 - bead.Z) >= typical.Depth / 2;

        bool IsAlone(Bead bead) => !all.Exists(other => other != bead && other.Height > 0.25 * bead.Height
            && double.Hypot(other.X - bead.X, other.Y - bead.Y) is var distance && distance > typical.Width / 2 && distance < 2.2 * typical.Width);
    }

    private static Kernel? Mean(Shape box, List<(float[] Values, double Flux)> stamps, double width)
    {
        float[] mean = [.. Enumerable.Range(0, box.Length).Select(i => Combine(stamps, i))];
        float sky = mean.Where((_, i) => Distance(box, i) > 0.45 * box.Width).Average();
        System.Numerics.Tensors.TensorPrimitives.Subtract(mean, sky, mean);
        SmoothWings(box, mean, 1.5 * width);
        return mean.Max() > 0 ? new Kernel(mean, box.Width, box.Height, box.Width / 2, box.Width / 2, box.Channels / 2) : null;
    }

    // The bead above the sky at its rim, centred, and the light of its core.
    private static (float[] Values, double Flux) Stamp(Shape box, float[] cut, Bead bead)
    {
        cut = Holes.Fill(box, cut);
        float[] rim = [.. cut.Where((_, i) => Distance(box, i) > 0.45 * box.Width).Order()];
        float sky = rim[(rim.Length / 10)..^(rim.Length / 10)].Average();
        float[] stamp = Array.ConvertAll(cut, value => value - sky);
        for (int round = 0; round < 2; round++)
        {
            double[] centre = KernelShapes.Centroid(box, Core(), 0.15), middle = [box.Width / 2, box.Height / 2, box.Channels / 2];
            for (int axis = 0; axis < 3 && double.IsFinite(centre[axis]); axis++)
                stamp = KernelShapes.Shift(box, stamp, axis, middle[axis] - centre[axis]);
        }

        return (stamp, Math.Max(Core().Sum(value => (double)value), 1e-30));

        float[] Core() => [.. stamp.Select((value, i) =>
            Distance(box, i) <= bead.Width && Math.Abs(i / (box.Width * box.Height) - box.Channels / 2) <= bead.Depth ? value : 0)];
    }

    // A mean weighted by flux, without the fifth at each end, where a neighbour or a cosmic ray would be.
    private static float Combine(List<(float[] Values, double Flux)> stamps, int i)
    {
        var kept = stamps.OrderBy(stamp => stamp.Values[i] / stamp.Flux).Skip(stamps.Count / 5).SkipLast(stamps.Count / 5).ToList();
        return (float)(kept.Sum(stamp => stamp.Values[i]) / kept.Sum(stamp => stamp.Flux));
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

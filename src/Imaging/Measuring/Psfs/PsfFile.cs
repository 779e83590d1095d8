using Faint.Bregman.Operators;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Psfs;

/// <summary>PSFs that are given as an image or a stack: of any size and brightness, centred or not, raw or clean, on any grid.</summary>
internal static class PsfFile
{
    public static Kernel[] Read(Frame psf, string name, PsfCentre centre, FrameInfo frame, FilterContext context, bool asItIs = false)
    {
        FrameInfo info = psf.Info;

        // A stack that says nothing of its axes has one plane for each channel, if the frame has no depth.
        int channels = info.Channels == 1 && frame.Slices == 1 && info.Planes == frame.Channels ? info.Planes : info.Channels;
        if (channels != 1 && channels != frame.Channels)
            throw new BadInputException($"the PSF {name} has {channels} channels and the frame {frame.Channels}; give one channel, or one for each");
        var shape = new Shape(info.Width, info.Height, info.Planes / channels);
        PsfSampling? sampling = asItIs ? null : PsfSampling.Find(info, frame, shape.Channels > 1, context);
        if (sampling is not null)
            Announce(sampling, context);
        Frame upright = psf.InRowOrder(frame.RowOrder);
        int middleY = info.IsFlippedIn(frame.RowOrder) ? info.Height - 1 - info.Height / 2 : info.Height / 2;
        var pedestals = new double[channels];
        Kernel[] kernels = [.. Enumerable.Range(0, channels).Select(ReadChannel)];
        if (Array.Exists(pedestals, pedestal => pedestal != 0))
            context.Resolve("psf-pedestal", Array.ConvertAll(pedestals, Rounded), Array.ConvertAll(pedestals, _ => "subtracted"));
        return kernels;

        Kernel ReadChannel(int channel)
        {
            float[] values = [.. Enumerable.Range(0, shape.Channels).SelectMany(slice => upright.ReadPlane(slice * channels + channel))];
            if (!Array.TrueForAll(values, float.IsFinite))
                throw new BadInputException($"the PSF {name} has missing (NaN) or infinite pixels; fill them in");
            if (centre == PsfCentre.Auto)
                values = Unwrapped(shape, values, context);
            (values, pedestals[channel]) = asItIs ? (values, 0) : WithoutBackground(shape, values, name, context);
            values = NonNegative(values, name, context);
            double[] origin = centre == PsfCentre.Auto ? CentreOfLight(shape, values, context) : [info.Width / 2, middleY, shape.Channels / 2];
            if (sampling is null)
                return Centred(shape, values, origin);
            var resampled = PsfResampler.Resample(shape, values, origin, sampling);
            return resampled.Values.Any(value => value > 0)
                ? Centred(resampled.Shape, resampled.Values, resampled.Origin)
                : throw new BadInputException($"{sampling.Evidence}, and none of its light falls on the frame's grid; correct its metadata");
        }
    }

    // For the record, which people read.
    private static double Rounded(double value) => Digits.Round(value, 5);

    private static void Announce(PsfSampling sampling, FilterContext context)
    {
        context.Inform($"{sampling.Evidence}, so it was resampled to the frame's grid");
        if (sampling.X != 1)
            context.Resolve("psf-oversampling", Rounded(1 / sampling.X), "resampled");
        if (sampling.Z != 1)
            context.Resolve("psf-oversampling-z", Rounded(1 / sampling.Z), "resampled");
    }

    private static (float[] Values, double Pedestal) WithoutBackground(Shape shape, float[] values, string name, RunContext context)
    {
        if (PsfOutskirts.Of(shape, values) is not { } outskirts)
            return (values, 0);
        double pedestal = outskirts.Pedestal();
        if (pedestal != 0)
        {
            context.Inform($"the PSF {name} stood on a pedestal of {pedestal:G4}, which was subtracted");
            values = Array.ConvertAll(values, value => (float)(value - pedestal));
        }

        if (!outskirts.WouldLeaveHalo(pedestal))
            return (values, pedestal);
        context.Inform($"the PSF {name} has noise of {outskirts.Scatter:G2} in each pixel, so its faint wings were averaged in rings");
        return (PsfWings.Smooth(shape, values, outskirts), pedestal);
    }

    private static float[] NonNegative(float[] values, string name, RunContext context)
    {
        double light = values.Sum(value => Math.Max(value, 0.0)), negative = -values.Sum(value => Math.Min(value, 0.0));
        if (light <= negative)
            throw new BadInputException($"the PSF {name} is {(negative == 0 ? "all zero" : "mostly negative")}; give an image of a point of light");
        if (negative > 0.02 * light)
            context.Warn($"{negative / light:P0} of the PSF {name} is negative and was set to zero; crop it closer, or average more stars");
        return Array.ConvertAll(values, value => Math.Max(value, 0));
    }

    private static float[] Unwrapped(Shape shape, float[] values, RunContext context)
    {
        int[] lengths = [shape.Width, shape.Height, shape.Channels];
        int peak = Array.IndexOf(values, values.Max());

        // FFT code wants the peak in a corner, with the rest wrapped around the edges.
        float opposite = Math.Min(values[Moved(peak, (axis, at) => axis == 0 ? lengths[0] - 1 - at : at)],
            values[Moved(peak, (axis, at) => axis == 1 ? lengths[1] - 1 - at : at)]);
        if (Math.Min(shape.Width, shape.Height) > 3 && peak % shape.Width % (shape.Width - 1) == 0
            && peak / shape.Width % shape.Height % (shape.Height - 1) == 0
            && opposite > 2 * Math.Max(values[Moved(peak, (axis, at) => axis < 2 ? lengths[axis] / 2 : at)], 0))
        {
            float[] wrapped = values;
            bool inDepth = peak / (shape.Width * shape.Height) is var slice && (slice == 0 || slice == shape.Channels - 1);
            values = [.. wrapped.Select(
                (_, i) => wrapped[Moved(i, (axis, at) => axis < 2 || inDepth ? (at + lengths[axis] - lengths[axis] / 2) % lengths[axis] : at)])];
            context.Inform("the PSF had its peak in a corner, and was moved to the middle");
        }

        return values;

        int Moved(int i, Func<int, int, int> move) =>
            (move(2, i / (shape.Width * shape.Height)) * shape.Height + move(1, i / shape.Width % shape.Height)) * shape.Width + move(
                0, i % shape.Width);
    }

    private static double[] CentreOfLight(Shape shape, float[] values, RunContext context)
    {
        int[] lengths = [shape.Width, shape.Height, shape.Channels];

        // The faintest part is left out: in a measured PSF it is mostly noise, and in a deep one the light that is out of focus.
        double[] centroid = KernelShapes.Centroid(shape, values, shape.Channels > 1 ? 0.3 : 0.01);
        if (centroid.Where((at, axis) => Math.Abs(at - (lengths[axis] - 1) / 2.0) > 0.75).Any())
        {
            string place = string.Join(", ", centroid.Take(shape.Channels > 1 ? 3 : 2).Select(at => $"{at:F1}"));
            context.Inform($"the PSF is off centre, at ({place}), and was recentred; --psf-centre middle takes it as given");
        }

        return centroid;
    }

    private static Kernel Centred(Shape shape, float[] values, double[] origin)
    {
        // Less than this is not worth the slight blur that interpolation adds.
        const double Negligible = 0.05;
        int[] centre = Array.ConvertAll(origin, at => (int)Math.Round(at));
        for (int axis = 0; axis < centre.Length; axis++)
        {
            if (Math.Abs(centre[axis] - origin[axis]) > Negligible)
                values = Array.ConvertAll(KernelShapes.Shift(shape, values, axis, centre[axis] - origin[axis]), value => Math.Max(value, 0));
        }

        return new Kernel(values, shape.Width, shape.Height, centre[0], centre[1], centre[2]);
    }
}

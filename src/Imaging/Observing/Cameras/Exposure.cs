using System.Globalization;

namespace Faint.Imaging.Cameras;

/// <summary>A frame with its camera: which pixels count, and how many photons each stands for.</summary>
public sealed class Exposure
{
    // A weight far above 1 is more likely a fault of the variance map than a very good pixel.
    private const float MostWeight = 4;
    private readonly FrameInfo whole;
    private readonly Frame? mask, variance, raw;
    private readonly double saturation, typical;

    internal Exposure(CameraOptions options, Frame input, FilterContext context)
    {
        whole = input.Info;
        IsMosaic = options.Mosaic == Mosaic.Bayer || (options.Mosaic == Mosaic.Auto && whole.Channels == 1 && whole.Find("BAYERPAT")?.Length == 4);
        if (IsMosaic && whole.Channels != 1)
            throw new BadInputException($"a Bayer mosaic has one channel, and this frame has {whole.Channels}; leave out --mosaic");
        if (IsMosaic)
            context.Resolve("mosaic", "bayer", options.Mosaic == Mosaic.Auto ? "header BAYERPAT" : "given");
        Frame = IsMosaic ? Bayer.Split(input) : input;
        mask = Companion(options.Mask, "mask");
        variance = Companion(options.Variance is null ? null : VarianceMap.Of(options.Variance), "variance map");

        double? offset = options.Offset?.Number;
        if (Companion(options.Offset?.Frame, "offset frame")?.Map((plane, _) => Holes.Fill(new Shape(plane.Length, 1), plane)) is Frame pattern)
        {
            float level = (float)(offset = Math.Round(pattern.ReadPlane(0).Average(value => (double)value), 3));
            (raw, Frame) = (Frame, Frame.Map((plane, index) => [.. plane.Zip(pattern.ReadPlane(index), (value, own) => value - own + level)]));
        }

        var noise = NoiseCurve.Measure(
            mask is null ? Frame : Frame.Map((plane, index) => [.. plane.Zip(mask.ReadPlane(index), (value, bad) => bad == 0 ? value : float.NaN)]));
        if (!(noise.Highest >= noise.Lowest))
            throw new BadInputException("every pixel of the frame is missing (NaN) or masked; check how the file was made");
        (Camera, typical) = variance is null
            ? (CameraEstimate.Resolve(options, offset, Frame.Info, noise, context), 0)
            : VarianceMap.Fit(options, Frame, variance, context);
        saturation = options.Saturation ?? FindSaturation(raw is null ? noise : NoiseCurve.Measure(raw), context);
        if (saturation <= noise.Lowest)
            throw new BadInputException($"every pixel is at or above the saturation level of {saturation:G6}; raise --saturation");
    }

    /// <summary>The gain, offset and read noise under which the counts' variance is their mean.</summary>
    public NoiseModel Camera { get; }

    /// <summary>The frame to restore: without the offset's pattern and, for a mosaic, with a channel for each colour site.</summary>
    internal Frame Frame { get; }

    internal bool IsMosaic { get; }

    /// <summary>The distance between the pixels of <see cref="Frame"/>, in those of the input.</summary>
    internal int Pitch => IsMosaic ? 2 : 1;

    /// <summary>How many channels in a row see the same stars: a mosaic's sites, or three colours. A microscope's channels need not.</summary>
    internal int Bands => IsMosaic || whole.IsColour ? Frame.Info.Channels : 1;

    /// <summary>Another frame that goes with this one pixel for pixel, with as many planes and in the same arrangement.</summary>
    internal Frame? Companion(Frame? other, string name)
    {
        if (other?.Info is not { } own)
            return null;
        if (own.Width != whole.Width || own.Height != whole.Height
            || !new[] { 1, whole.Channels, whole.Channels * whole.Slices, whole.Planes }.Contains(own.Planes))
        {
            throw new BadInputException($"the {name} is {own.Width} x {own.Height} x {own.Planes} and the frame "
                + $"{whole.Width} x {whole.Height} x {whole.Planes}; give one of the same size, or a single plane");
        }

        Frame upright = other.InRowOrder(whole.RowOrder), repeated = Frame.Lazy(whole, index => upright.ReadPlane(index % own.Planes));
        return IsMosaic ? Bayer.Split(repeated) : repeated;
    }

    /// <summary>A result in the input's own arrangement, with its camera.</summary>
    internal Frame Finish(Frame result, int zoom = 1)
    {
        FrameInfo info = zoom == 1 ? whole : whole with
        {
            Width = zoom * whole.Width,
            Height = zoom * whole.Height,
            PixelSize = whole.PixelSize is { } size ? size with { X = size.X / zoom, Y = size.Y / zoom } : null,
            Metadata = [.. whole.Metadata.Where(entry => entry.Key is "BAYERPAT" or "ROWORDER")],
            Source = null,
        };
        return (IsMosaic ? Bayer.Join(result, info) : result).With(info with { Noise = Camera });
    }

    /// <summary>Weighs a plane's values, which start here in the observation. Those that get no weight are counted by their cause.</summary>
    internal void Weigh(int plane, ReadOnlySpan<float> values, Observation seen, int start)
    {
        float[]? bad = mask?.ReadPlane(plane), own = variance?.ReadPlane(plane);
        ReadOnlySpan<float> recorded = raw is null ? values : raw.ReadPlane(plane);
        int masked = 0, saturated = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (!float.IsFinite(values[i]))
            {
                seen.Weigh(start + i, 0);
            }
            else if ((bad is not null && bad[i] != 0) || (own is not null && !(own[i] > 0 && float.IsFinite(own[i]))))
            {
                seen.Weigh(start + i, 0);
                masked++;
            }
            else if (recorded[i] >= saturation)
            {
                seen.Weigh(start + i, 0);
                seen.MarkSaturated(start + i);
                saturated++;
            }
            else if (own is not null)
            {
                seen.Weigh(start + i, Weight(Camera.ToCount(values[i]), Camera.Gain * Camera.Gain * own[i]));
            }
        }

        Dictionary<string, double> counted = seen.Figures;
        counted["masked-pixels"] = counted.GetValueOrDefault("masked-pixels") + masked;
        counted["saturated-pixels"] = counted.GetValueOrDefault("saturated-pixels") + saturated;
    }

    // The model's variance over the map's. A weight must not follow its own pixel's noise, so only light well above that counts.
    private float Weight(double count, double own) => (float)Math.Min(Math.Max(count - 2 * Math.Sqrt(own), typical) / own, MostWeight);

    private double FindSaturation(NoiseCurve noise, FilterContext context)
    {
        string? card = whole.Find("SATURATE") ?? whole.Find("SATLEVEL");
        double stated = double.TryParse(card, NumberStyles.Float, CultureInfo.InvariantCulture, out double level) && level > noise.Lowest
            ? level
            : double.MaxValue;
        if (Math.Min(stated, noise.Ceiling) <= noise.Highest)
            context.Resolve("saturation", Math.Min(stated, noise.Ceiling), stated <= noise.Ceiling ? "header" : "found in the frame");
        return Math.Min(stated, noise.Ceiling);
    }
}

namespace Faint.Imaging.Cameras;

/// <summary>A frame with its camera: which pixels count, and how many photons each stands for.</summary>
public sealed class Exposure
{
    private readonly FrameInfo whole;
    private readonly Detector[] detectors;

    /// <summary>A picture's colours share one camera, unless they were given one each.</summary>
    internal Exposure(CameraOptions options, Frame input, FilterContext context, bool isPicture)
    {
        whole = input.Info;

        // A lone plane is looked at several times, so it is read once if it is small beside the memory.
        if (whole.Planes == 1 && 200L * whole.Width * whole.Height < context.Memory)
            input = input.Load();
        bool eachGiven = options.HasValuesForEach(whole.Channels) || whole.ChannelNoise.Count > 0;
        IsMosaic = MosaicCheck.Decide(options.Mosaic, input, context);
        int channels = IsMosaic || (isPicture && !eachGiven) ? 1 : whole.Channels;
        Frame recorded = Frame = IsMosaic ? Bayer.Split(input) : input;
        Frame? mask = Companion(options.BadPixels(whole, context), "mask");

        double[] levels = [];
        Frame? pattern = Companion(options.Offset?.Frame, "offset frame")?.Map((plane, _) => Holes.Fill(new Shape(plane.Length, 1), plane));
        if (pattern is not null)
        {
            levels = [.. Enumerable.Range(0, channels).Select(channel => Math.Round(pattern.ReadPlane(channel).Average(value => (double)value), 3))];
            Frame = WithoutPattern(recorded);
        }

        Frame measured = recorded.Map((plane, index) => Masked(BlankRegions.Find(plane, recorded.Info.Width).Erase(plane), mask?.ReadPlane(index)));
        var survey = new DetectorSurvey(options, pattern is null ? measured : WithoutPattern(measured), channels, context)
        {
            Raw = pattern is null ? null : measured,
            PatternLevels = levels,
            Variance = Companion(options.Variance, "variance map"),
        };
        detectors = survey.Settle(whole);
        Frame? exposures = Companion(options.Exposure, "exposure map") is Frame map ? Sensitivity.Relative(map, context) : null;
        Weights = new PixelWeights(pattern is null ? null : recorded, mask, survey.Variance, exposures);

        Frame WithoutPattern(Frame frame) => frame.Map((plane, index) =>
            [.. plane.Zip(pattern.ReadPlane(index), (value, own) => value - own + (float)levels[index % channels])]);
    }

    /// <summary>The gain, offset and read noise under which the counts' variance is their mean; the first channel's, where they differ.</summary>
    public NoiseModel Camera => detectors[0].Camera;

    /// <summary>The frame to restore: without the offset's pattern and, for a mosaic, with a channel for each colour site.</summary>
    internal Frame Frame { get; }

    internal PixelWeights Weights { get; }

    /// <summary>Whether the pixels that count differ in their weight.</summary>
    internal bool IsWeighted => (Weights.Variance ?? Weights.Exposures) is not null;

    internal bool IsCorrelated => Array.Exists(detectors, detector => detector.Spectrum is not null);

    internal bool IsMosaic { get; }

    /// <summary>The distance between the pixels of <see cref="Frame"/>, in those of the input.</summary>
    internal int Pitch => IsMosaic ? 2 : 1;

    /// <summary>How many channels in a row see the same stars: a mosaic's sites, or three colours. A microscope's channels need not.</summary>
    internal int Bands => IsMosaic || whole.IsColour ? Frame.Info.Channels : 1;

    /// <summary>The camera of one of the input's channels, counted from 0.</summary>
    public NoiseModel CameraOf(int channel) => DetectorOf(channel).Camera;

    internal Detector DetectorOf(int plane) => detectors[plane % detectors.Length];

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
        return (IsMosaic ? Bayer.Join(result, info) : result).With(info with { ChannelNoise = [.. detectors.Select(each => each.Camera)] });
    }

    private static float[] Masked(float[] plane, float[]? mask)
    {
        for (int i = 0; i < mask?.Length; i++)
            plane[i] = mask[i] == 0 ? plane[i] : float.NaN;
        return plane;
    }
}

using System.Globalization;

namespace Faint.Imaging.Cameras;

/// <summary>Settles a <see cref="Detector"/> for each channel of a frame, and tells the context where each value came from.</summary>
/// <param name="options">What the user gave.</param>
/// <param name="measured">The frame, with every pixel missing that is no measurement.</param>
/// <param name="channels">How many detectors there are. One may serve several channels.</param>
/// <param name="context">Is told of values and warnings.</param>
internal sealed class DetectorSurvey(CameraOptions options, Frame measured, int channels, FilterContext context)
{
    private readonly double excess = options.ExcessNoise * options.ExcessNoise;
    private readonly List<(int Channel, string Text)> warnings = [];

    /// <summary>The same frame before an offset's pattern was taken off, if one was.</summary>
    public Frame? Raw { get; init; }

    /// <summary>The mean of that pattern in each channel.</summary>
    public IReadOnlyList<double> PatternLevels { get; init; } = [];

    /// <summary>The map as it was given, in the frame's arrangement, and afterwards as variances.</summary>
    public Frame? Variance { get; set; }

    public Detector[] Settle(FrameInfo header)
    {
        (NoiseCurve Noise, Known Saturation)[] surveys = [.. Enumerable.Range(0, channels).Select(Survey)];
        if (surveys.All(survey => survey.Noise.Range.IsEmpty))
            throw new BadInputException("every pixel of the frame is missing (NaN) or masked; check how the file was made");
        if (Variance is not null)
        {
            if (options.Gain is not null || options.Offset is not null || options.ReadNoise is not null)
                throw new BadInputException("a variance map takes the place of --gain, --offset and --read-noise; give it or them");
            context.Ignore("beside a variance map, which holds all the noise", "excess-noise");
            Variance = VarianceMap.Read(Variance, options.Variance!.Info, measured, surveys[measured.Info.Planes / 2 % channels].Noise, context);
        }

        Detector[] detectors = [.. surveys.Select((survey, channel) => Settle(channel, survey.Noise, survey.Saturation, header))];
        if (surveys.All(survey => survey.Saturation.Value <= survey.Noise.Range.Lowest))
            throw new BadInputException($"every pixel is at or above the saturation level of {surveys[0].Saturation.Value:G6}; raise --saturation");
        Report(detectors);
        return detectors;
    }

    private Frame Channel(Frame frame, int channel) => channels == 1 ? frame
        : Frame.Lazy(frame.Info with { Channels = 1, ChannelNames = [] }, index => frame.ReadPlane(index * channels + channel));

    private (NoiseCurve, Known) Survey(int channel)
    {
        double plateau = double.MaxValue;
        var noise = NoiseCurve.Measure(Channel(measured, channel), options.Saturation is not null || Raw is not null ? null
            : (plane, deviation) => plateau = Math.Min(plateau, Plateaus.Level(plane, measured.Info.Width, deviation)));
        if (options.Saturation is double given)
            return (noise, new Known(given, Known.Given));
        NoiseCurve recorded = Raw is null ? noise : NoiseCurve.Measure(Channel(Raw, channel));
        string? card = measured.Info.Find("SATURATE") ?? measured.Info.Find("SATLEVEL");
        double stated = double.TryParse(card, NumberStyles.Float, CultureInfo.InvariantCulture, out double level) ? level : double.MaxValue;
        if (stated <= recorded.Range.Lowest || (noise.IsMeasurable && stated <= noise.Median(point => point.Mean)))
            stated = double.MaxValue;
        Known[] levels =
        [
            new(stated, Known.Stored), new(recorded.Ceiling, "found in the frame"),
            new(noise.IsMeasurable ? plateau : double.MaxValue, "found in the frame, which was flat-fielded"),
        ];
        return (noise, levels.MinBy(known => known.Value)!);
    }

    private Detector Settle(int channel, NoiseCurve noise, Known saturation, FrameInfo header)
    {
        var given = new CameraValues(
            Known.Of(CameraOptions.Own(options.Gain, options.Gains, channel) / excess, Known.Given),
            Known.Of(PatternLevels.Count > 0 ? PatternLevels[channel] : CameraOptions.Own(options.Offset?.Number, options.Offsets, channel),
                Known.Given),
            Known.Of(CameraOptions.Own(options.ReadNoise, options.ReadNoises, channel) / excess, Known.Given));
        var cards = new HeaderCamera(header, excess);
        NoiseModel? stored = header.NoiseOf(channel);
        if (noise.AsWhite is NoiseCurve white && CameraCheck.Confirms(white, given.Model ?? stored, given.Gain ?? cards.Gains().FirstOrDefault()))
            noise = white;

        var (values, typical) = Variance is null || noise.Range.IsEmpty
            ? (new CameraEstimate(noise, text => warnings.Add((channel, text))).Resolve(given, stored, cards), null as double?)
            : VarianceMap.Fit(Channel(measured, channel), Channel(Variance, channel))
            ?? throw new BadInputException("the variance map has no positive value under the frame's pixels; check that it is a variance");
        var detector = new Detector(values, noise) { Saturation = saturation, Spectrum = Detector.SpectrumUnder(values.Model!, noise) };
        return typical is double count ? detector with { Typical = count } : detector;
    }

    private void Report(Detector[] detectors)
    {
        Resolve("gain", detectors.Select((detector, channel) => InElectrons(detector.Values.Gain!, options.Gain, options.Gains, channel)));
        if (PatternLevels.Count == 0)
            Resolve("offset", detectors.Select(detector => detector.Values.Offset!));
        Resolve("read-noise", detectors.Select((detector, channel) =>
            InElectrons(detector.Values.ReadNoise!, options.ReadNoise, options.ReadNoises, channel)));
        if (options.Saturation is null)
            ReportSaturation(detectors);
        foreach (var same in warnings.GroupBy(warning => warning.Text, warning => warning.Channel + 1))
            context.Warn(same.Count() == channels ? same.Key : $"in channel {string.Join(" and ", same)}, {same.Key}");
        if (detectors.Any(detector => detector.Spectrum is not null))
            context.Inform("the noise is correlated, as after stacking, resampling or a scan, and is whitened");
    }

    // --saturation is one level, so it is recorded only if that gives every channel what it has now.
    private void ReportSaturation(Detector[] detectors)
    {
        Known[] reached = [.. detectors.Where(each => each.Saturation.Value <= each.Noise.Range.Highest).Select(each => each.Saturation)];
        if (reached is not [Known first, ..])
            return;
        if (Array.TrueForAll(detectors, each => each.Saturation == first || each.Noise.Range.Highest < Math.Min(first.Value, each.Saturation.Value)))
            context.Resolve("saturation", first.Value, first.Origin);
        else
            context.Inform($"some channels saturate, at {string.Join(" and ", reached.Select(level => $"{level.Value:G6}"))}");
    }

    private Known InElectrons(Known counts, double? given, IReadOnlyList<double> each, int channel) =>
        counts with { Value = CameraOptions.Own(given, each, channel) ?? counts.Value * (Variance is null ? excess : 1) };

    private void Resolve(string parameter, IEnumerable<Known> each)
    {
        Known[] values = [.. each];
        if (values.Distinct().Count() == 1)
            context.Resolve(parameter, values[0].Value, values[0].Origin);
        else
            context.Resolve(parameter, Array.ConvertAll(values, known => known.Value), Array.ConvertAll(values, known => known.Origin));
    }
}

using System.Globalization;

namespace Faint.Imaging.Cameras;

/// <summary>The parameters that describe a camera, for use as a <see cref="ParameterGroupAttribute"/>.</summary>
public sealed class CameraOptions
{
    private const string Given = "given", Estimated = "estimated", Assumed = "assumed";

    // Past this the counts are not photons, and float32 cannot hold their noise.
    private const double MostCounts = 1e13;

    /// <summary>Electrons per ADU.</summary>
    [Parameter("The camera's gain. From the header, else estimated.", Unit = "electrons per ADU", Min = 1e-9, Max = 1e30)]
    public double? Gain { get; set; }

    /// <summary>In ADU.</summary>
    [Parameter("The value of a pixel that no light reaches. From the header, else estimated.", Unit = "ADU")]
    public double? Offset { get; set; }

    /// <summary>In electrons.</summary>
    [Parameter("The standard deviation of the read noise. From the header, else estimated.", Unit = "electrons", Min = 0, Max = 1e4)]
    public double? ReadNoise { get; set; }

    /// <summary>
    /// Settles one camera for the whole frame: each value as given, else from the header, else estimated. Tells the context which.
    /// </summary>
    public NoiseModel Resolve(Frame frame, FilterContext context)
    {
        var noise = NoiseCurve.Measure(frame);
        if (!(noise.Highest >= noise.Lowest))
            throw new BadInputException("every pixel of the frame is missing (NaN); check how the file was made");

        FrameInfo info = frame.Info;
        Known? gain = Known.Of(Gain, Given) ?? Known.Of(info.Noise?.Gain, "header") ?? HeaderGain(info, noise, context);
        Known? offset = Known.Of(Offset, Given) ?? Known.Of(info.Noise?.Offset, "header");
        Known? read = Known.Of(ReadNoise, Given) ?? Known.Of(info.Noise?.ReadNoise, "header")
            ?? Header(info, value => value is >= 0 and <= 1e4, "RDNOISE", "READNOIS", "RON");
        if (gain is null || offset is null || read is null)
            (gain, offset, read) = Complete(noise, gain, offset, read, context);

        var camera = new NoiseModel(gain.Value, offset.Value, read.Value);
        CheckRange(camera, noise);
        context.Resolve("gain", gain.Value, gain.Origin);
        context.Resolve("offset", offset.Value, offset.Origin);
        context.Resolve("read-noise", read.Value, read.Origin);
        return camera;
    }

    // The data show only the line variance = (mean − zero) / gain, where zero = offset − read² / gain.
    private static (Known Gain, Known Offset, Known Read) Complete(NoiseCurve noise, Known? gain, Known? offset, Known? read, FilterContext context)
    {
        if (!noise.IsMeasurable)
        {
            // Values of the order of 1 that are not whole numbers were scaled, and would be erased if taken for photons.
            double span = noise.Highest - Math.Min(noise.Lowest, 0);
            if (gain is null)
                context.Warn("the frame shows no noise to estimate the gain from; pass --gain and --offset if the assumed ones are wrong");
            gain ??= new Known(noise.IsWhole || span is 0 or (>= 20 and < MostCounts) ? 1 : Round(1e4 / span), Assumed);
            return (gain, offset ?? new Known(Math.Min(noise.Lowest, 0), Assumed), read ?? new Known(0, Assumed));
        }

        if (noise.Redness > 1.6 && gain is null)
            context.Warn("the noise is not independent from pixel to pixel, as after resampling or JPEG; use the raw frame, or lower --gain");
        if (noise.IsPhotonCounts && gain?.Value is null or 1 && offset?.Value is null or 0 && read?.Value is null or 0)
            return (gain ?? new Known(1, Estimated), offset ?? new Known(0, Estimated), read ?? new Known(0, Estimated));

        NoiseLine line = offset is not null && read is not null ? NoiseLine.FitGain(noise.Points, offset.Value, read.Value)
            : gain is not null ? NoiseLine.FitZero(noise.Points, gain.Value)
            : NoiseLine.Fit(noise.Points, offset?.Value ?? 0);
        gain ??= new Known(Round(line.Gain), line.IsCertain ? Estimated : "estimated, uncertain: the frame has few levels");
        read ??= offset is null
            ? new Known(0, "counted in the offset")
            : new Known(Round(Math.Sqrt(Math.Max(0, gain.Value * (offset.Value - line.Zero)))), Estimated);
        return (gain, offset ?? new Known(Round(line.Zero + read.Value * read.Value / gain.Value, digits: 7), Estimated), read);
    }

    private static Known? HeaderGain(FrameInfo info, NoiseCurve noise, FilterContext context)
    {
        // A CMOS camera's GAIN is a setting, and a header outlives rescaling, so the frame's own noise has to bear it out.
        Known? gain = Header(info, value => value > 0, "EGAIN", "CCDGAIN", "GAIN");
        if (gain is null || !noise.IsMeasurable)
            return gain;
        NoiseLine line = NoiseLine.Fit(noise.Points, 0);
        bool plausible = line.IsCertain ? gain.Value / line.Gain is > 0.5 and < 2 : gain.Origin != "header GAIN" || gain.Value < 20;
        if (!plausible)
            context.Warn($"the {gain.Origin} of {gain.Value} does not fit the frame's noise, so it is not used; pass --gain to insist");
        return plausible ? gain : null;
    }

    private static Known? Header(FrameInfo info, Func<double, bool> valid, params string[] keys) => keys
        .Select(key => double.TryParse(info.Find(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && valid(value) ? new Known(value, "header " + key) : null)
        .FirstOrDefault(known => known is not null);

    private static void CheckRange(NoiseModel camera, NoiseCurve noise)
    {
        double most = Math.Max(Math.Abs(camera.ToCount(noise.Highest)), Math.Abs(camera.ToCount(noise.Lowest)));
        if (!(most < MostCounts))
            throw new BadInputException($"a gain of {camera.Gain:G4} and an offset of {camera.Offset:G4} give {most:G2} photons in a pixel; correct --gain or --offset");
        if (camera.ToCount(noise.Highest) < 0)
            throw new BadInputException($"the offset of {camera.Offset:G6} is above every pixel, the highest being {noise.Highest:G6}; correct --offset");
    }

    // What is reported is then exactly what was used.
    private static double Round(double value, int digits = 4) => double.Parse(value.ToString("G" + digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private sealed record Known(double Value, string Origin)
    {
        public static Known? Of(double? value, string origin) => value is double known ? new Known(known, origin) : null;
    }
}

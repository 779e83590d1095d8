using System.Globalization;

namespace Faint.Imaging.Cameras;

/// <summary>Settles a camera: each value as given, else from the header, else estimated.</summary>
internal static class CameraEstimate
{
    private const string Given = "given", Estimated = "estimated", Assumed = "assumed";

    // Past this the counts are not photons, and float32 cannot hold their noise.
    private const double MostCounts = 1e13;

    public static NoiseModel Resolve(CameraOptions options, double? level, FrameInfo info, NoiseCurve noise, FilterContext context)
    {
        // Excess noise F makes F² electrons count as one. What was saved with a frame, or is estimated, is in those units already.
        double excess = options.ExcessNoise * options.ExcessNoise;
        Known? gain = Known.Of(options.Gain / excess, Given) ?? Known.Of(info.Noise?.Gain, "header") ?? HeaderGain(info, excess, noise, context);
        Known? offset = Known.Of(level, Given) ?? Known.Of(info.Noise?.Offset, "header");
        Known? read = Known.Of(options.ReadNoise / excess, Given) ?? Known.Of(info.Noise?.ReadNoise, "header")
            ?? Header(info, excess, value => value is >= 0 and <= 1e4, "RDNOISE", "READNOIS", "RON");
        if (gain is null || offset is null || read is null)
            (gain, offset, read) = Complete(noise, gain, offset, read, context);

        var camera = new NoiseModel(gain.Value, offset.Value, read.Value);
        CheckRange(camera, noise, read.Origin == Estimated);
        context.Resolve("gain", options.Gain ?? gain.Value * excess, gain.Origin);
        if (options.Offset?.Frame is null)
            context.Resolve("offset", offset.Value, offset.Origin);
        context.Resolve("read-noise", options.ReadNoise ?? read.Value * excess, read.Origin);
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

        // Smoothed noise is weakest at the frequencies that measure it, and the rest would be sharpened as if it were the scene.
        IReadOnlyList<NoisePoint> points = noise.Points;
        if (noise.IsCorrelated && gain is null)
        {
            context.Warn("the noise is not independent from pixel to pixel, as after resampling or JPEG, so the gain allows for more; "
                + "use the raw frame if you can");
            points = [.. points.Select(point => point with { Variance = point.Variance * Math.Min(3 * noise.Redness, 40) })];
        }

        if (noise.IsPhotonCounts && gain?.Value is null or 1 && offset?.Value is null or 0 && read?.Value is null or 0)
            return (gain ?? new Known(1, Estimated), offset ?? new Known(0, Estimated), read ?? new Known(0, Estimated));

        NoiseLine line = offset is not null && read is not null ? NoiseLine.FitGain(points, offset.Value, read.Value)
            : gain is not null ? NoiseLine.FitZero(points, gain.Value)
            : NoiseLine.Fit(points, offset?.Value ?? 0);
        if (line.Misfit(points) > 0.45 && gain is null)
            context.Warn("the noise does not grow with the light as a camera's does, as after a stretch or a gamma curve; "
                + "use the linear frame if you can");
        gain ??= new Known(Round(line.Gain), !line.IsCertain ? "estimated, uncertain: the frame has few levels"
            : noise.IsTextured ? "estimated, uncertain: the scene is as fine as the noise"
            : Estimated);
        read ??= offset is null
            ? new Known(0, "counted in the offset")
            : new Known(Round(Math.Sqrt(Math.Max(0, gain.Value * (offset.Value - line.Zero)))), Estimated);
        return (gain, offset ?? new Known(Round(line.Zero + read.Value * read.Value / gain.Value, digits: 7), Estimated), read);
    }

    private static Known? HeaderGain(FrameInfo info, double excess, NoiseCurve noise, FilterContext context)
    {
        // A CMOS camera's GAIN is a setting, and a header outlives rescaling, so the frame's own noise has to bear it out.
        Known? gain = Header(info, excess, value => value > 0, "EGAIN", "CCDGAIN", "GAIN");
        if (gain is null || !noise.IsMeasurable)
            return gain;
        NoiseLine line = NoiseLine.Fit(noise.Points, 0);
        bool plausible = line.IsCertain && !noise.IsTextured ? gain.Value / line.Gain is > 0.5 and < 2 : gain.Origin != "header GAIN"
            || gain.Value < 20;
        if (!plausible)
            context.Warn($"the {gain.Origin} of {gain.Value} does not fit the frame's noise, so it is not used; pass --gain to insist");
        return plausible ? gain : null;
    }

    private static Known? Header(FrameInfo info, double excess, Func<double, bool> valid, params string[] keys) => keys
        .Select(key => double.TryParse(info.Find(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && valid(value) ? new Known(value / excess, "header " + key) : null)
        .FirstOrDefault(known => known is not null);

    private static void CheckRange(NoiseModel camera, NoiseCurve noise, bool readIsEstimated)
    {
        double most = Math.Max(Math.Abs(camera.ToCount(noise.Highest)), Math.Abs(camera.ToCount(noise.Lowest)));
        if (!(most < MostCounts))
            throw new BadInputException(
                $"a gain of {camera.Gain:G4} and an offset of {camera.Offset:G4} give {most:G2} photons in a pixel; correct --gain or --offset");

        // An estimated read noise would grow to make up for any offset.
        if (camera.ToCount(noise.Highest) < (readIsEstimated ? camera.DarkCount() : 0))
            throw new BadInputException(
                $"the offset of {camera.Offset:G6} is above every pixel, the highest being {noise.Highest:G6}; correct --offset");
    }

    // What is reported is then exactly what was used.
    private static double Round(double value, int digits = 4) =>
        double.Parse(value.ToString("G" + digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private sealed record Known(double Value, string Origin)
    {
        public static Known? Of(double? value, string origin) => value is double known ? new Known(known, origin) : null;
    }
}

using Faint.Imaging.Numerics;

namespace Faint.Imaging.Cameras;

/// <summary>A camera's values, as far as they are known, in counts: under excess noise F, F² electrons count as one.</summary>
internal sealed record CameraValues(Known? Gain, Known? Offset, Known? ReadNoise)
{
    public NoiseModel? Model => Gain is null || Offset is null || ReadNoise is null ? null : new(Gain.Value, Offset.Value, ReadNoise.Value);
}

/// <summary>Settles one camera: each value as given, else from the header if the frame bears it out, else estimated.</summary>
internal sealed class CameraEstimate(NoiseCurve noise, Action<string> warn)
{
    // Past this the counts are not photons, and float32 cannot hold their noise.
    private const double MostCounts = 1e13;

    /// <summary>What is stored is the camera that faint saved with the frame.</summary>
    public CameraValues Resolve(CameraValues given, NoiseModel? stored, HeaderCamera header)
    {
        stored = given.Model is null ? Checked(stored, header.IsRestored) : null;
        Known? gain = given.Gain ?? Known.Of(stored?.Gain, Known.Stored) ?? Checked(header.Gains());
        Known? offset = given.Offset ?? Known.Of(stored?.Offset, Known.Stored);
        Known? read = given.ReadNoise ?? Known.Of(stored?.ReadNoise, Known.Stored);
        CameraValues values = Complete(gain, offset, read ?? header.ReadNoise());
        if (read is null && header.ReadNoise() is Known card && !CameraCheck.Allows(noise, values.Gain!.Value, card.Value))
        {
            warn($"the {card.Origin} gives a read noise of {card.Value:G4}, which is more than all the frame's noise, so it is not used; "
                + "pass --read-noise to insist");
            values = Complete(gain, offset, null);
        }

        CheckRange(values.Model!, values.ReadNoise!.Origin == Known.Estimated);
        WarnOfModel(gain is null);
        WarnOfFlags(given, values);
        return values;
    }

    // What is reported is then exactly what was used.
    private static double Round(double value, int digits = 4) => Digits.Round(value, digits);

    // A result keeps its camera and has lost its noise. What is left of that says nothing of the camera.
    private NoiseModel? Checked(NoiseModel? stored, bool isRestored)
    {
        double ratio = stored is null ? 1 : CameraCheck.Mismatch(noise, stored);
        if (stored is null || ratio == 1 || (ratio < 1 && (isRestored || (noise.IsSmooth && noise.Spectrum is null))))
            return stored;
        warn($"the gain of {stored.Gain:G4} that is saved with the frame does not fit its noise, as after rescaling or stacking, so it is not used; "
            + "pass --gain, --offset and --read-noise to insist");
        return null;
    }

    private Known? Checked(List<Known> gains)
    {
        Known? allowed = gains.Find(gain => CameraCheck.Allows(noise, gain));
        if (allowed is null && gains.Count > 0)
        {
            warn($"the {gains[^1].Origin} gives a gain of {gains[^1].Value:G6}, which does not fit the frame's noise, so it is not used; "
                + "pass --gain to insist");
        }

        return allowed;
    }

    // The data show only the line variance = (mean − zero) / gain, where zero = offset − read² / gain.
    private CameraValues Complete(Known? gain, Known? offset, Known? read)
    {
        if (gain is not null && offset is not null && read is not null)
            return new CameraValues(gain, offset, read);
        if (!noise.IsMeasurable)
        {
            // Values of the order of 1 that are not whole numbers were scaled, and would be erased if taken for photons.
            double lowest = Math.Min(noise.Range.Lowest, 0), span = noise.Range.IsEmpty ? 0 : noise.Range.Highest - lowest;
            gain ??= new Known(noise.Range.IsWhole || span is 0 or (>= 20 and < MostCounts) ? 1 : Round(1e4 / span), Known.Assumed);
            return new CameraValues(gain, offset ?? new Known(lowest, Known.Assumed), read ?? new Known(0, Known.Assumed));
        }

        var none = new Known(0, Known.Estimated);
        if (noise.IsPhotonCounts && gain?.Value is null or 1 && offset?.Value is null or 0 && read?.Value is null or 0)
            return new CameraValues(gain ?? none with { Value = 1 }, offset ?? none, read ?? none);

        IReadOnlyList<NoisePoint> points = noise.Points;
        NoiseLine line = offset is not null && read is not null ? NoiseLine.FitGain(points, offset.Value, read.Value)
            : gain is not null ? NoiseLine.FitZero(points, gain.Value)
            : NoiseLine.Fit(noise, offset?.Value ?? 0);
        gain ??= new Known(Round(line.Gain), !line.IsCertain ? "estimated, uncertain: the frame has few levels"
            : noise.IsTextured ? "estimated, uncertain: the scene is as fine as the noise"
            : Known.Estimated);
        read ??= offset is null
            ? new Known(0, "counted in the offset")
            : new Known(Round(Math.Sqrt(Math.Max(0, gain.Value * (offset.Value - line.Zero)))), Known.Estimated);

        // No light is negative, so nothing can be restored that lies under the offset.
        offset ??= new Known(Round(Math.Min(line.Zero + read.Value * read.Value / gain.Value, noise.Darkest), digits: 7), Known.Estimated);
        return new CameraValues(gain, offset, read);
    }

    private void WarnOfModel(bool gainIsUnknown)
    {
        if (gainIsUnknown && !noise.IsMeasurable)
            warn("the frame shows no noise to estimate the gain from; pass --gain and --offset if the assumed ones are wrong");
        else if (gainIsUnknown && !noise.IsPhotonCounts && NoiseLine.Fit(noise).Misfit(noise.Points) > 0.45)
            warn("the noise does not grow with the light as a camera's does, as after a stretch or a gamma curve; use the linear frame if you can");
    }

    private void WarnOfFlags(CameraValues given, CameraValues used)
    {
        if (!noise.IsMeasurable || (given.Gain ?? given.Offset ?? given.ReadNoise) is null)
            return;
        NoiseModel camera = used.Model!;
        NoisePoint darkest = noise.Points[0];
        double ratio = CameraCheck.Mismatch(noise, camera);
        if (given.Offset is not null && camera.Offset > darkest.Mean + 0.6 * Math.Sqrt(darkest.Variance))
        {
            warn($"the offset of {camera.Offset:G6} is above the frame's darkest part, at {darkest.Mean:G6}, which cannot be restored; "
                + "lower --offset or leave it out");
        }
        else if (given.ReadNoise is not null && !CameraCheck.Allows(noise, camera.Gain, camera.ReadNoise))
        {
            warn("--read-noise is more than all the frame's noise at this gain, so the result is too smooth; "
                + "correct it or --gain, or leave them out");
        }
        else if (ratio != 1)
        {
            warn($"the frame's noise is {Math.Sqrt(ratio):G2} times that of the camera that was given, so the result is too "
                + $"{(ratio < 1 ? "smooth" : "noisy")}; correct --gain and --offset, or leave them out");
        }
        else if (given.Gain is not null && given.Offset is null && !CameraCheck.Allows(noise, given.Gain))
        {
            warn("the noise does not grow with the light as --gain says; correct it, or leave it out");
        }
    }

    private void CheckRange(NoiseModel camera, bool readIsEstimated)
    {
        ValueRange range = noise.Range;
        if (range.IsEmpty)
            return;
        double most = Math.Max(Math.Abs(camera.ToCount(range.Highest)), Math.Abs(camera.ToCount(range.Lowest)));
        if (!(most < MostCounts))
            throw new BadInputException(
                $"a gain of {camera.Gain:G4} and an offset of {camera.Offset:G4} give {most:G2} photons in a pixel; correct --gain or --offset");

        // An estimated read noise would grow to make up for any offset.
        if (camera.ToCount(range.Highest) < (readIsEstimated ? camera.DarkCount() : 0))
            throw new BadInputException(
                $"the offset of {camera.Offset:G6} is above every pixel, the highest being {range.Highest:G6}; correct --offset");
    }
}

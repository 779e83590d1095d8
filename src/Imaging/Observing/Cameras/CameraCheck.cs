namespace Faint.Imaging.Cameras;

/// <summary>
/// Holds a claim about the camera against the frame's own noise. A scene can only add to what is measured as noise, so too
/// little noise always refutes a claim, and too much only where the frame has calm parts.
/// </summary>
internal static class CameraCheck
{
    /// <summary>The factor by which a variance may miss the measured one.</summary>
    public const double Tolerance = 1.6;

    // The variance of a count. The quietest cameras have twice this in the dark.
    private const double LeastCount = 0.03;

    // In electrons. A frame that would need more read noise than this has been rescaled.
    private const double MostReadNoise = 30;

    // A CMOS camera's GAIN card is a setting, which is mostly above this.
    private const double MostGainSetting = 20;

    /// <summary>Whether the noise allows this gain, with any offset.</summary>
    public static bool Allows(NoiseCurve noise, Known gain)
    {
        if (!noise.IsMeasurable)
            return true;
        double claimed = 1 / gain.Value, variance = noise.Median(point => point.Variance), level = noise.Median(point => point.Mean);
        if (variance / (claimed * claimed) < LeastCount && !noise.IsSparse)
            return false;

        // Where the levels differ by little more than their own noise, the slope comes out too low by a known share.
        NoiseSlope measured = NoiseSlope.Fit(noise.Points);
        if (claimed * measured.Reliability > Tolerance * Math.Max(measured.Slope, 0) + 4 * measured.Error)
            return false;

        NoiseLine line = NoiseLine.Fit(noise);
        if (line.IsCertain && !noise.IsTextured)
            return gain.Value < 2 * line.Gain;
        bool lacksLight = level > 5 * Math.Sqrt(variance) && variance > 5 * claimed * level + Math.Pow(claimed * MostReadNoise, 2);
        return !(lacksLight && measured.Slope + 2 * measured.Error > 2 * claimed) && (gain.Origin != "header GAIN" || gain.Value < MostGainSetting);
    }

    /// <summary>Whether the noise is closely what a camera gives or, without one, grows as a gain says.</summary>
    public static bool Confirms(NoiseCurve noise, NoiseModel? camera, Known? gain) => camera is not null
        ? Ratio(noise, camera) is > 0.75 and < Tolerance
        : gain is not null && NoiseLine.Fit(noise) is { IsCertain: true } line && gain.Value / line.Gain is > 0.75 and < 1.33;

    /// <summary>Whether the darkest part of the frame has as much noise as this read noise alone would make.</summary>
    public static bool Allows(NoiseCurve noise, double gain, double readNoise) => !noise.IsMeasurable
        || readNoise * readNoise < 1.3 * gain * gain * noise.Points.Take(3).Max(point => point.Variance) + 0.1;

    /// <summary>The measured variance over the camera's, or 1 where they agree as well as the frame can tell.</summary>
    public static double Mismatch(NoiseCurve noise, NoiseModel camera)
    {
        if (!noise.IsMeasurable)
            return 1;
        double typical = Ratio(noise, camera), least = noise.Points.Min(point => Ratio(point, camera));
        return typical < 1 / Tolerance || (typical > Tolerance && least > 1.2 && !noise.IsTextured) ? typical : 1;
    }

    /// <summary>The measured variance over the camera's, at the median.</summary>
    public static double Ratio(NoiseCurve noise, NoiseModel camera) => noise.Median(point => Ratio(point, camera));

    private static double Ratio(NoisePoint point, NoiseModel camera) =>
        camera.Gain * camera.Gain * point.Variance / Math.Max(camera.ToCount(point.Mean), Math.Max(camera.DarkCount(), 1e-30));
}

namespace Faint.Imaging.Cameras;

/// <summary>All that is known of the noise of one channel.</summary>
internal sealed record Detector(CameraValues Values, NoiseCurve Noise)
{
    public NoiseModel Camera { get; } = Values.Model!;

    /// <summary>The count of a typical pixel.</summary>
    public double Typical { get; init; } = Noise.IsMeasurable ? Values.Model!.ToCount(Noise.Median(point => point.Mean)) : 0;

    /// <summary>In ADU, and the largest number where nothing saturates.</summary>
    public required Known Saturation { get; init; }

    /// <summary>Null where the noise is white, or where the camera accounts for its finest part without that.</summary>
    public NoiseSpectrum? Spectrum { get; init; }

    /// <summary>The spectrum beside a camera. Whatever power the frame has over the camera's belongs to the scene.</summary>
    public static NoiseSpectrum? SpectrumUnder(NoiseModel camera, NoiseCurve noise)
    {
        if (noise.Spectrum is not NoiseSpectrum spectrum)
            return null;
        double ratio = CameraCheck.Ratio(noise, camera);
        spectrum = ratio > 1.25 ? spectrum with { Scale = ratio } : spectrum;

        // With far less noise than its camera gives, the frame has been denoised, and whitening would undo that.
        return ratio > 0.2 && spectrum.At(0.5, 0.5) < 0.7 ? spectrum : null;
    }
}

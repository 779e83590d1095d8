using System.Runtime.CompilerServices;
using Faint.Imaging.Cameras;

namespace Faint.Imaging.Rendering;

/// <summary>Judges each plane's fit, and warns once in a run of each kind of fault, with its likeliest cause.</summary>
internal sealed class Verdict(Exposure exposure, bool hasPsf, RunContext context)
{
    // A sound fit's reduced chi-square lies between these.
    private const double TooGood = 0.5, Poor = 1.5;

    // A sound fit leaves neighbouring residuals less alike than this, and loses a smaller share of the light.
    private const double Patterned = 0.15, Lost = 0.05;

    // Standard deviations by which a figure must pass its limit, which matters in small frames.
    private const double Chance = 4;
    private readonly HashSet<string> told = [];

    /// <summary>The figures for the report, from the plane's result in the frame's units, without its blank pixels.</summary>
    public Dictionary<string, double> Judge(Observation seen, FitSummary fit, float[] result)
    {
        int length = result.Length / seen.Group.Planes.Length;
        double photons = seen.Group.Planes.Select((plane, place) => Photons(result.AsSpan(place * length, length), exposure.CameraOf(plane))).Sum();
        double ratio = fit.FluxRatio(photons);
        JudgeFit(fit, exposure.DetectorOf(seen.Group.Planes[0]));

        // Light may leave over the edge, so it counts as lost only if the model lacks it as well.
        if (Math.Abs(fit.LostShare) > Lost)
        {
            Warn("flux", fit.LostShare > 0
                ? $"the result lacks {100 * fit.LostShare:F0}% of the light over the background; the likeliest cause is a gain that is too low, "
                    + "or too high a strength"
                : "the result has more light than the frame; the likeliest cause is "
                    + (hasPsf ? "a background that is too high, or a PSF that is too wide" : "an offset that is too high"));
        }

        TellOfPixels(seen);
        return new Dictionary<string, double>(seen.Figures) { ["chi-square"] = fit.ChiSquare, ["flux-ratio"] = ratio };
    }

    /// <summary>The same for a result on any grid, from an operator that is not known, so that only its flux can be judged.</summary>
    public Dictionary<string, double> Judge(Observation seen, float[] result)
    {
        NoiseModel camera = exposure.CameraOf(seen.Group.Planes[0]);
        double meanIn = seen.Counts.Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average() - camera.DarkCount();
        double meanOut = Photons(result, camera) / result.Count(float.IsFinite);
        TellOfPixels(seen);
        return new Dictionary<string, double>(seen.Figures) { ["chi-square"] = double.NaN, ["flux-ratio"] = meanOut / meanIn };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Photons(ReadOnlySpan<float> values, NoiseModel camera)
    {
        double sum = 0, offset = camera.Offset;
        foreach (float value in values)
            sum += float.IsFinite(value) ? value - offset : 0;
        return camera.Gain * sum;
    }

    private void JudgeFit(FitSummary fit, Detector detector)
    {
        // At few photons a squared residual scatters widely.
        double chance = Chance / Math.Sqrt(fit.Pixels);
        double skew = Math.Sqrt(2 + 1 / Math.Max(fit.Photons / fit.Pixels + detector.Camera.DarkCount(), 1e-3));
        bool isPatterned = fit.Correlation > Patterned + chance && fit.ChiSquare > TooGood;
        if (fit.ChiSquare > Poor + skew * chance)
        {
            string cause = !isPatterned ? "a gain that is too high; check --gain, or leave it out"
                : hasPsf ? "a wrong PSF or background, since the residual has structure; look at it with --residual"
                : "too high a strength, since the residual has structure; look at it with --residual";
            Warn("poor", $"the result fits the data poorly (reduced chi-square {fit.ChiSquare:F2}); the likeliest cause is {cause}");
        }
        else if (isPatterned)
        {
            Warn("pattern", "the residual has structure, so the result misses some of the frame; the likeliest cause is "
                + $"{(hasPsf ? "a wrong PSF or background" : "too high a strength, or a gain that is too low")}; look at it with --residual");
        }
        else if (fit.ChiSquare < TooGood - chance && HasLessNoise(detector))
        {
            Warn("good", $"the result fits the data too well (reduced chi-square {fit.ChiSquare:F2}); the likeliest cause is a gain that is too low, "
                + "or a frame that has been smoothed or restored before");
        }
    }

    // A bright and detailed scene is rightly fitted closely, so the frame's own noise has to agree.
    private static bool HasLessNoise(Detector detector) => detector.Noise.IsMeasurable
        ? CameraCheck.Ratio(detector.Noise, detector.Camera) < 0.7
        : detector.Values.Gain!.Origin != Known.Assumed && !detector.Noise.Range.IsEmpty && detector.Noise.IsLarge;

    private void TellOfPixels(Observation seen)
    {
        if (hasPsf && seen.Figures.GetValueOrDefault(Observation.Saturated) > 0)
            Warn("saturated", "saturated pixels were left out of the fit, so the flux of what they show is a guess; the report counts them");
        if (seen.Figures.GetValueOrDefault(Observation.Outliers) is > 0 and var outliers && told.Add("outliers"))
            context.Inform($"{outliers} hot or dead pixels or cosmic rays were left out of the fit; --keep-outliers keeps them");
        if (seen.Figures.GetValueOrDefault(Observation.Blank) is > 0 and var blank && told.Add("blank"))
            context.Inform($"{blank} pixels are blank; they were left out of the fit, and keep their value");
    }

    private void Warn(string kind, string message)
    {
        if (told.Add(kind))
            context.Warn(message);
    }
}

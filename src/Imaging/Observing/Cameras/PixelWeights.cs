using System.Runtime.CompilerServices;

namespace Faint.Imaging.Cameras;

/// <summary>Gives each pixel of a plane its weight, and counts those that get none by their cause.</summary>
/// <param name="Raw">The frame as it was recorded, where an offset's pattern has been taken off since.</param>
/// <param name="Mask">Not zero at bad pixels.</param>
/// <param name="Variance">In ADU².</param>
/// <param name="Exposures">Each pixel's relative sensitivity.</param>
internal sealed record PixelWeights(Frame? Raw, Frame? Mask, Frame? Variance, Frame? Exposures)
{
    // A weight far above 1 is more likely a fault of the variance map than a very good pixel.
    private const float MostWeight = 4;

    // A plane with so many photons in a pixel cannot have none in all of them.
    private const double FewPhotons = 3;

    /// <summary>The plane's values start at this place in the observation.</summary>
    public void Weigh(int plane, ReadOnlySpan<float> values, Detector detector, Observation seen, int start, bool keepsDead)
    {
        ReadOnlySpan<float> recorded = Raw is null ? values : Raw.ReadPlane(plane);
        float[]? exposures = Exposures?.ReadPlane(plane);
        float[]? mask = Mask?.ReadPlane(plane);
        var found = BlankRegions.Find(recorded, seen.Shape.Width);
        LeaveBlank(found.Blank, recorded, exposures, detector, seen, start);
        IEnumerable<int> dead = keepsDead ? [] : found.Dead.SelectMany(run => Enumerable.Range(run.Start, run.Length));
        seen.Reject(dead.Where(i => mask is null || mask[i] == 0).Select(i => start + i));
        WeighPixels(recorded, mask, Variance?.ReadPlane(plane), detector, seen, start);
        if (exposures is not null)
            Expose(exposures, detector, seen, start);
    }

    private static void LeaveBlank(
        List<PixelRun> runs, ReadOnlySpan<float> recorded, float[]? exposures, Detector detector, Observation seen, int start)
    {
        bool isConstant = float.IsFinite(recorded[0]) && !recorded.ContainsAnyExcept(recorded[0]);
        if (isConstant && detector.Noise.IsMeasurable && (detector.Typical > FewPhotons || Math.Abs(seen.Counts[start]) > FewPhotons))
            runs.Add(new PixelRun(0, recorded.Length));
        foreach (PixelRun run in runs)
            seen.LeaveBlank(run with { Start = start + run.Start }, recorded[run.Start]);
        for (int i = 0; i < exposures?.Length; i++)
        {
            if (!(exposures[i] > 0 && float.IsFinite(exposures[i])) && !seen.IsMissing(start + i))
                seen.LeaveBlank(new PixelRun(start + i, 1), recorded[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WeighPixels(ReadOnlySpan<float> recorded, float[]? mask, float[]? variance, Detector detector, Observation seen, int start)
    {
        int masked = 0, saturated = 0;
        double saturation = detector.Saturation.Value, toCounts = detector.Camera.Gain * detector.Camera.Gain;
        Span<float> counts = seen.Counts.AsSpan(start, recorded.Length);
        for (int i = 0; i < counts.Length; i++)
        {
            if (float.IsNaN(counts[i]))
                continue;
            if ((mask is not null && mask[i] != 0) || (variance is not null && !(variance[i] > 0 && float.IsFinite(variance[i]))))
            {
                seen.LeaveOut(start + i);
                masked++;
            }
            else if (recorded[i] >= saturation)
            {
                seen.MarkSaturated(start + i);
                saturated++;
            }
            else if (variance is not null)
            {
                // The model's variance over the map's. A weight must not follow its own pixel's noise, so only light well above that counts.
                double own = toCounts * variance[i];
                seen.Weigh(start + i, (float)Math.Min(Math.Max(counts[i] - 2 * Math.Sqrt(own), detector.Typical) / own, MostWeight));
            }
        }

        seen.Count(Observation.Masked, masked);
        seen.Count(Observation.Saturated, saturated);
    }

    private static void Expose(float[] exposures, Detector detector, Observation seen, int start)
    {
        float dark = (float)detector.Camera.DarkCount(), light = Math.Max((float)detector.Typical - dark, 0);
        for (int i = 0; i < exposures.Length; i++)
        {
            ref float count = ref seen.Counts[start + i];
            if (float.IsNaN(count))
                continue;
            count = Sensitivity.Count(count, exposures[i], dark);
            seen.Weigh(start + i, seen.Weight(start + i) * Sensitivity.Weight(exposures[i], dark, light));
        }
    }
}

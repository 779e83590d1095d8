namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// The share of a point's light in a pixel that counts as noise, since no PSF is exact. Without it the smooth layer would make up
/// for what the PSF misses at a bright star, with a ring.
/// </summary>
internal static class PsfMisfit
{
    public const float Least = 0.02f, Most = 0.5f;

    /// <summary>A PSF's wings are this many times as doubtful as its core.</summary>
    public const float WingDoubt = 3;

    // They begin at about so many widths.
    private const double WingWidths = 1.5;

    // It is measured where a point's light is this many times the noise, in at least so many pixels.
    private const double Bright = 12;
    private const int FewestPixels = 8;

    // Neighbouring pixels are missed alike, so a miss counts for more than noise of its size.
    private const double Coherence = 1.5;

    /// <summary>The share over the least one, at a distance from a point.</summary>
    public static float Excess(Source point, FieldPsf psf, double distance)
    {
        double far = Math.Pow(distance / (WingWidths * psf.FwhmOf(point.Pose)), 4);
        return (point.Misfit - Least) * (float)double.Lerp(WingDoubt, 1, 1 / (1 + far));
    }

    /// <summary>For a point that is drawn on the patch, where the noise is so many times the camera's.</summary>
    public static float Of(Patch patch, Source point, double clutter)
    {
        double x = point.Pose[Pose.X], y = point.Pose[Pose.Y], width = patch.Psf.FwhmOf(point.Pose);
        List<(double Light, double Miss, double Variance)> pixels = [];
        foreach (var (index, band) in patch.Bands.Index())
        {
            double least = Bright * clutter * Math.Sqrt(band.PixelShare) * patch.NoiseBeside(point, index);
            double reach = patch.Psf.Reach(index, point.Pose, point.Flux[index], least);
            if (Math.PI * reach * reach * patch.Bands.Length < FewestPixels)
                continue;
            var stamp = new Stamp(patch, index, [], [new Disc(x, y, 1.5 * reach + width)], backgroundOrder: 2);
            var image = new StarImage(patch.Psf.Tables[index], point.Pose);
            for (int k = 0; k < stamp.Count; k++)
            {
                double light = point.Flux[index] * image.At(stamp.X[k], stamp.Y[k]);
                double variance = clutter * clutter * band.PixelShare * band.Variance[patch.IndexOf(x + stamp.X[k], y + stamp.Y[k])];
                if (light > least)
                    pixels.Add((light, stamp.Data[k] / stamp.Scale[k], variance));
            }
        }

        // The share at which the chi-square is no more than chance allows.
        double misfit = Least / Coherence, allowed = pixels.Count + Math.Sqrt(2 * pixels.Count / patch.Bands[0].PixelShare);
        while (pixels.Count >= FewestPixels && Coherence * misfit < Most
            && pixels.Sum(pixel => pixel.Miss * pixel.Miss / (pixel.Variance + Math.Pow(misfit * pixel.Light, 2))) > allowed)
        {
            misfit *= 1.2;
        }

        return (float)(Coherence * misfit);
    }
}

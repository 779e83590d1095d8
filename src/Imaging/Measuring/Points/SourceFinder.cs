namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// Finds a patch's compact sources. Each round takes the peaks that the known ones leave, and fits them and their neighbours
/// again, so a crowd is peeled from its brightest members down.
/// </summary>
internal sealed class SourceFinder(Patch patch, CancellationToken cancellation)
{
    // A peak is tried if it stands this far over the clutter, and over the doubt in the light of the known sources.
    public const double OverClutter = 3.5, OverDoubt = 3;

    // Sources within so many of their mean widths are fitted together, the nearest few.
    private const double GroupWidths = 1.6;

    // Under this clutter a sky is calm. A patch's excess over the second is taken for structure, and no longer for noise.
    private const double CalmClutter = 1.6, MostExcess = 3;

    // The search ends with a round that adds no more than this share to the points.
    private const double LeastGain = 0.005;
    private const int MostCompanions = 3, Sweeps = 3, MostRounds = 10;
    private readonly List<Source> sources = [];
    private readonly Dictionary<int, float> tried = [];
    private MatchedFilter? filter;

    public Patch Patch => patch;

    public IReadOnlyList<Source> Sources => sources;

    /// <summary>Whether a source may turn out to be several points. While the PSF is only a guess, it may not.</summary>
    public bool Splits { get; init; } = true;

    /// <summary>How many of the highest peaks a round tries.</summary>
    public int MostPeaks { get; init; } = int.MaxValue;

    /// <summary>The patch under the filter with no source taken off, once the search has begun.</summary>
    public MatchedFilter? Untouched { get; private set; }

    /// <summary>The factor by which the noise is more than the camera's.</summary>
    public double Excess { get; private set; } = 1;

    private int Points => sources.Count(source => !source.IsExtended);

    /// <summary>Searches down to a score, which may depend on the number of points that have been found.</summary>
    public void Search(Func<int, double> threshold, int rounds = MostRounds)
    {
        for (int round = 0; round < rounds; round++)
        {
            filter = new MatchedFilter(patch);
            Untouched ??= filter;
            Excess = Math.Min(filter.Excess, MostExcess);
            int before = Points;
            foreach (Source seed in round == 0 ? SaturatedCores.Find(patch) : [])
                Add(seed);
            foreach (int peak in filter.Peaks(threshold(before) * Excess, OverClutter).Take(MostPeaks))
            {
                if (Seed(filter, peak) is Source seed)
                    Add(seed);
            }

            // Wider sources are slow to fit and matter only as neighbours, so they wait for the last sweep.
            sources.ForEach(source => source.IsStale |= !source.IsExtended && BackgroundOrder(source) < source.BackgroundOrder);
            for (int sweep = 1; sweep <= Sweeps; sweep++)
            {
                foreach (Source source in sources.Where(source => source.IsStale).OrderByDescending(source => source.TotalFlux).ToList())
                {
                    if (source.IsStale && (!source.IsExtended || (sweep == Sweeps - 1 && !IsDiffuse(source))))
                        Settle(source);
                }
            }

            if (Points - before <= LeastGain * before && round > 0)
                return;
        }
    }

    /// <summary>On a calm sky a plane will do. A quadratic takes in structure, but also much of what tells a star from a small galaxy.</summary>
    public int BackgroundOrder(Source source) =>
        filter!.Clutter(patch.IndexOf(source.Pose[Pose.X], source.Pose[Pose.Y])) < CalmClutter ? 1 : 2;

    /// <summary>A source with the companions that it has to be fitted with, itself first.</summary>
    public Source[] GroupOf(Source source)
    {
        double star = patch.Psf.FwhmOf(patch.Psf.Field.At(source.Pose)), reach = (GroupWidths - 1) * star + patch.Psf.FwhmOf(source.Pose);
        List<Source> near = Near(source, Math.Max(reach, GroupWidths * star));
        near.RemoveAll(IsDiffuse);
        return [source, .. near.OrderBy(other => other.Pose.DistanceTo(source.Pose)).Take(MostCompanions)];
    }

    private List<Source> Near(Source source, double distance)
    {
        List<Source> near = [];
        double x = source.Pose[Pose.X], y = source.Pose[Pose.Y];
        foreach (Source other in sources)
        {
            if (Math.Abs(other.Pose[Pose.X] - x) < distance && other.Pose.DistanceTo(x, y) < distance && other != source)
                near.Add(other);
        }

        return near;
    }

    /// <summary>Does some work on the patch without these sources' light.</summary>
    public T Without<T>(Source[] group, Func<T> work)
    {
        Array.ForEach(group, patch.Erase);
        T result = work();
        Array.ForEach(group, patch.Draw);
        return result;
    }

    private Source? Seed(MatchedFilter filter, int peak)
    {
        float score = filter.Score[peak];
        if (tried.TryGetValue(peak, out float earlier) && score < 1.3 * earlier)
            return null;
        tried[peak] = score;

        // Smoothing by the PSF halves a star's peak.
        double height = 2 * score * filter.Noise[peak] / MatchedFilter.StarShare;
        if (height < OverDoubt * patch.Bands.Average(band => band.Doubt[peak]))
            return null;
        Pose pose = patch.Psf.Field.At(patch.Bands.Average(band => band.X) + peak % patch.Shape.Width,
            patch.Bands.Average(band => band.Y) + peak / patch.Shape.Width);
        var seed = new Source(pose, [.. patch.Psf.Tables.Select(table => height / new StarImage(table, pose).Peak)], isExtended: false);

        // The ring of light round a saturated core has peaks of its own.
        return sources.Exists(other => other.SaturatedRadius > 0 && other.Pose.DistanceTo(pose) < other.SaturatedRadius + patch.Psf.Fwhm / 2)
            ? null
            : seed;
    }

    private void Add(Source seed)
    {
        sources.Add(seed);
        patch.Draw(seed);
        Settle(seed, isNew: true);
    }

    private void Settle(Source source, bool isNew = false)
    {
        cancellation.ThrowIfCancellationRequested();
        Source[] old = GroupOf(source);
        foreach (Source member in old)
        {
            patch.Erase(member);
            sources.Remove(member);
            member.IsStale = false;
        }

        int order = BackgroundOrder(source);
        Source[] fresh = new Deblender(patch, Excess) { Splits = Splits }.Explain(old, order);
        Source[] changed = [.. fresh.Where(one => !Array.Exists(isNew ? old[1..] : old, other => IsAlike(one, other)))];
        foreach (Source other in changed.Concat(isNew || fresh.Length >= old.Length ? [] : [source]).SelectMany(Disturbed))
            other.IsStale = true;
        foreach (Source member in fresh)
        {
            // A source that has changed has other pixels and weights in its next fit.
            member.IsStale = changed.Contains(member) && (fresh.Length > 1 || member.IsExtended || Brightness(member) > 30);
            member.BackgroundOrder = order;
            sources.Add(member);
            patch.Draw(member);
        }
    }

    /// <summary>Whether a source is so wide that it is no blend of stars, but a part of the background.</summary>
    public bool IsDiffuse(Source source) =>
        source.IsExtended && source.Pose[Pose.Width] - patch.Psf.Field.At(source.Pose)[Pose.Width] > 0.95 * GroupFit.WidthLimit;

    // The neighbours whose stamps a source's light reaches.
    private IEnumerable<Source> Disturbed(Source source)
    {
        double noise = Math.Sqrt(patch.Bands[0].Variance[patch.IndexOf(source.Pose[Pose.X], source.Pose[Pose.Y])]);
        return Near(source, Math.Min(patch.Psf.Reach(0, source.Pose, source.Flux[0], 0.1 * noise), 3 * patch.Psf.Fwhm) + 2 * patch.Psf.Fwhm);
    }

    // About its signal-to-noise ratio.
    private double Brightness(Source source)
    {
        int pixel = patch.IndexOf(source.Pose[Pose.X], source.Pose[Pose.Y]);
        return source.TotalFlux * Math.Sqrt(patch.Psf.Sharpness(source.Pose) / patch.Bands.Sum(band => band.Variance[pixel]));
    }

    // Whether one's light differs from the other's by no more than the noise and the PSF's misfit hide.
    private bool IsAlike(Source one, Source other)
    {
        double change = Math.Abs(one.TotalFlux / other.TotalFlux - 1) + 2 * one.Pose.DistanceTo(other.Pose) / patch.Psf.FwhmOf(one.Pose);
        return one.IsExtended == other.IsExtended && change < (one.IsExtended ? 0.2 : PsfMisfit.Least) + 1 / Brightness(one);
    }
}

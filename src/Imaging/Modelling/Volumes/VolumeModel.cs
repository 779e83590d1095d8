using System.Numerics.Tensors;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring;

namespace Faint.Imaging.Modelling;

/// <summary>How a volume and its spots give the counts. Under a PSF that reaches far, a tile has its core, and the rest is haze.</summary>
/// <param name="kernels">One for each channel.</param>
/// <param name="stack">The shape of a volume.</param>
/// <param name="boundary">What lies past it.</param>
/// <param name="isLearned">Whether the prior is the one for volumes, which holds a deep margin and starts from the binned scene.</param>
/// <param name="workers">The threads.</param>
internal sealed class VolumeModel(IReadOnlyList<Kernel> kernels, Shape stack, Boundary boundary, bool isLearned, Workers workers)
{
    /// <summary>The slices beyond each end of a stack that has haze.</summary>
    public const int DepthMargin = 6;

    // A PSF with more of its light in focus tells too little of the slices past an end to part more than a few.
    private const float Sectioning = 0.5f;
    private const int ShallowMargin = 2;

    // A spot's light counts as noise by this share, since no PSF is exact.
    private const float Misfit = 0.04f;

    // With haze, a tile needs of its neighbours only what the core's brightest part spans.
    private const int HazyMargin = 12, HazyOverlap = 24;

    private readonly Dictionary<Kernel, SplitPsf?> parts =
        kernels.Distinct().ToDictionary(kernel => kernel, kernel => boundary == Boundary.Open ? SplitPsf.Of(kernel, stack) : null);

    /// <summary>Null where the PSF is used whole.</summary>
    public Haze? HazeOf(Measurement measured, Func<PoissonProblem, Solution> solve) =>
        parts[PsfOf(measured.Seen)] is { } split ? new Haze(measured, split, solve, workers) : null;

    public TileProblem Pose(Measurement measured, Tile tile, bool spotsAreFree)
    {
        Observation seen = measured.Seen;
        SplitPsf? split = parts[PsfOf(seen)];
        Kernel psf = split?.Core ?? PsfOf(seen);
        float share = split?.CoreShare ?? 1;
        var blur = new Blur([psf], tile.Shape, tile.Covers(seen.Shape) ? boundary : Boundary.Open, workers, Margins(psf, split is not null));
        PoissonTerm data = measured.Term(tile);
        float[] floor = blur.Extend(data.Background);
        TensorPrimitives.Multiply(floor, share, floor);
        if (measured.Haze is not null)
            TensorPrimitives.Add(data.Background, measured.Haze.On(tile), data.Background);

        Spot[] spots = [.. measured.Spots?.Where(spot => spot.IsIn(tile.Whole)) ?? []];
        SpotLayer? layer = spots.Length > 0 ? new SpotLayer(spots, tile, blur, share, data, Misfit) : null;
        float[] bare = layer is null || !spotsAreFree ? data.Background : [.. data.Background];
        if (layer is not null)
            AddSpotlight(layer, blur, data);
        PoissonProblem problem = PoissonProblem.Of(blur, data, floor);
        bare.CopyTo(data.Background, 0);
        if (isLearned && measured.Haze is not null)
            TensorPrimitives.Add(measured.Haze.Scene(tile, blur.Scene), PoissonProblem.LeastStartOn(floor[0]), problem.Start);
        layer = spotsAreFree ? layer : null;
        return new TileProblem(tile, blur, problem with { Points = layer }) { Spots = layer, Gain = 1 / share };
    }

    public Tiling Tiling(int heldBytes, int sceneBytes, int gridBytes)
    {
        Kernel[] used = [.. parts.Select(part => part.Value?.Core ?? part.Key)];
        SplitPsf[] splits = [.. parts.Values.OfType<SplitPsf>()];
        int reach = used.Max(kernel => kernel.Reach(0.99));
        var (margin, deep) = Margins(used.MaxBy(kernel => kernel.ReachInDepth(0.9))!, splits.Length > 0)
            ?? (Math.Min(reach, Blur.WidestMargin), Blur.DeepestMargin);
        return new Tiling(stack, splits.Length == used.Length ? HazyOverlap : 24 + reach, heldBytes, tile => Bytes(tile, used, margin, deep))
        {
            OverlapInDepth = 6 + 2 * used.Max(kernel => kernel.ReachInDepth(0.9)),
            Periodic = boundary == Boundary.Periodic,
            OtherBytes = sizeof(float) * parts.Keys.Sum(kernel => (double)kernel.Values.Length) + splits.Sum(HazeBytes),
            EarlierBytes = splits.Select(split => Bytes(Haze.InBins(stack, split.Bin), [split.Binned], Haze.Margin, DepthMargin))
                .DefaultIfEmpty().Max(),
        };

        double Bytes(Shape tile, Kernel[] psfs, int margin, int deep)
        {
            int side = psfs.Max(kernel => Math.Max(kernel.Width, kernel.Height)), depth = psfs.Max(kernel => kernel.Depth);
            return (double)sceneBytes * (tile.Width + 2 * margin) * (tile.Height + 2 * margin) * (tile.Channels + 2 * deep)
                + (double)gridBytes * (tile.Width + side) * (tile.Height + side) * (tile.Channels + depth - 1);
        }

        // Its two kernels, its light and its scene.
        double HazeBytes(SplitPsf split) => sizeof(float) * (2.0 * split.Binned.Values.Length + 3.0 * Haze.InBins(stack, split.Bin).Length);
    }

    private static void AddSpotlight(SpotLayer layer, Blur blur, PoissonTerm data)
    {
        float[] scene = new float[blur.Scene.Length], light = new float[blur.Data.Length];
        layer.AddLight(new float[layer.Length], scene);
        blur.Apply(scene, light);
        for (int i = 0; i < light.Length; i++)
        {
            data.Background[i] += Math.Max(light[i], 0);
            data.Weights[i] /= 1 + data.Weights[i] * Misfit * Misfit * light[i] * light[i] / data.Background[i];
        }
    }

    private Kernel PsfOf(Observation seen) => kernels[seen.Group.Planes[0] % kernels.Count];

    private (int Across, int Deep)? Margins(Kernel psf, bool hasHaze) => hasHaze ? (HazyMargin, DepthMargin)
        : isLearned ? (
            Math.Min(psf.Reach(0.99), Blur.WidestMargin),
            Math.Clamp(psf.ReachInDepth(0.9), 1, psf.FocusShare > Sectioning ? ShallowMargin : DepthMargin))
        : null;
}

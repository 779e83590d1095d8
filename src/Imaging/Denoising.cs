using Faint.Imaging.Cameras;
using Faint.Imaging.Modelling;
using Faint.Imaging.Neighbours;
using Faint.Imaging.Rendering;

namespace Faint.Imaging;

/// <summary>All that a denoising filter needs beside its denoiser: the way from a frame to photon counts and back.</summary>
public static class Denoising
{
    private const int Overlap = 112, BytesPerValue = 60, HeldBytes = 17, WeightBytes = 8;

    // A denoiser's mean follows its own pixel, so a mean near zero says less than it would in a fit.
    private const float LeastVariance = 0.1f;

    /// <summary>
    /// The denoised frame, in the input's units. <paramref name="denoise"/> gets the counts of one tile, with missing and masked
    /// pixels filled in and the noise made white and even, and returns their means. With no blur to infer them from, saturated
    /// pixels are taken as they are. <paramref name="extraBytes"/> is what it holds for each value beyond a few copies, which
    /// makes the tiles smaller.
    /// </summary>
    public static Frame Apply(Exposure exposure, FilterContext context, Func<Shape, float[], float[]> denoise, int extraBytes = 0) =>
        Apply(exposure, new DenoisingOptions { Scales = 1 }, null, context, denoise.Invoke, extraBytes);

    /// <summary>With a reach that the network sees along, the denoiser is also given three planes at once.</summary>
    internal static Frame Apply(Exposure exposure, DenoisingOptions options, Reach? reach, FilterContext context, CountDenoiser denoise,
        int extraBytes)
    {
        FrameInfo info = exposure.Frame.Info;
        bool isPicture = info is { IsColour: true, IntegerBits: 8 };
        var observer = new Observer(exposure, PlaneGroups.Apart(info)) { KeepsOutliers = options.KeepOutliers || isPicture };
        SideFrame? residual = options.Residual is null && !context.ShowsOutputs ? null : SideFrame.Residual(exposure, context);
        var workers = new Workers(context.Threads, context.Cancellation);
        var verdict = new Verdict(exposure, hasPsf: false, context);
        int whitenings = (exposure.IsCorrelated ? 1 : 0) + (exposure.IsWeighted ? 1 : 0);
        int planes = reach?.SeenSteps > 0 ? SlicePrior.Planes : 1, held = (exposure.IsWeighted ? WeightBytes : 0) + (reach?.HeldBytes ?? 0);
        held += options.Error is null ? 0 : ErrorMap.BytesPerValue;
        TileLoop tiles = Tiles(observer, context, planes * (BytesPerValue + extraBytes + whitenings * Whitening.BytesPerValue), held);
        DenoisingErrors? errors = options.Error is null ? null : new DenoisingErrors(exposure, tiles, context);
        tiles.Passes += errors is null ? 0 : ErrorMap.Repeats;
        StackDenoiser stack = Start(null);
        return exposure.Finish(observer.Groups.Map(info, group =>
        {
            float[] result = Denoise(group);
            if (errors?.Completes(group.Planes[0]) == true)
            {
                // The planes that the first pass holds are let go.
                stack = Start(null);
                errors.Measure(Start);
            }

            return result;
        }));

        StackDenoiser Start(Action<Observation>? alter) => new(observer, reach, tiles, AtScales, context) { Alter = alter };

        float[] Denoise(PlaneGroup group)
        {
            Observation seen = stack.Seen(group.Planes[0]);
            var fit = new FitSummary(seen, observer.DarkCount(group));
            Func<Tile, float[]> meansOf = stack.Means(seen);
            float[] result = Run(observer, tiles, seen, tile =>
            {
                float[] weights = seen.Weights(tile, withSaturated: true), means = meansOf(tile);
                float[] residuals = FitSummary.Residuals(
                    tile.Shape, tile.Cut(seen.Counts, seen.Shape), means, weights, LeastVariance, seen.Spectrum, workers);
                residual?.Paste(seen, tile, residuals);
                errors?.Keep(seen, tile, means);
                fit.Add(tile, residuals, means, null);
                return means;
            });
            return Record(seen, result, verdict.Judge(seen, fit, result), tiles, context);
        }

        float[] AtScales(Shape shape, float[] counts) =>
            options.Scales > 1 && shape.Channels == 1 ? TwoScales.Denoise(shape, counts, denoise.Invoke) : denoise(shape, counts);
    }

    /// <summary>For noise that is no camera's, which leaves nothing to check.</summary>
    internal static Frame Apply(Observer observer, FilterContext context, Func<Shape, float[], float[]> denoise)
    {
        TileLoop tiles = Tiles(observer, context, BytesPerValue, 0);
        return observer.Groups.Map(observer.Frame.Info, group =>
        {
            Observation seen = observer.Observe(group);
            float[] result = Run(observer, tiles, seen, tile => denoise(tile.Shape, Holes.Fill(tile.Shape, seen.Recorded(tile))));
            return Record(seen, result, new() { ["flux-ratio"] = Observation.Flux(result) / seen.FluxIn }, tiles, context);
        });
    }

    private static TileLoop Tiles(Observer observer, FilterContext context, int bytesPerValue, int extraHeld)
    {
        var tiling = new Tiling(observer.Groups.Shape, Overlap, HeldBytes + extraHeld, tile => (double)bytesPerValue * tile.Length);
        return new TileLoop(observer.Groups, tiling, context);
    }

    private static float[] Run(Observer observer, TileLoop tiles, Observation seen, Func<Tile, float[]> means)
    {
        float[]? result = null;
        tiles.Run(seen.Group, (tile, progress) =>
        {
            tile.Gather(observer.ToValues(seen.Group, means(tile)), ref result, seen.Shape);
            progress(1);
        });
        return seen.MarkMissing(result!);
    }

    private static float[] Record(Observation seen, float[] result, Dictionary<string, double> figures, TileLoop tiles, FilterContext context)
    {
        figures["tiles"] = tiles.Count;
        figures["flux-in"] = seen.FluxIn;
        figures["flux-out"] = Observation.Flux(seen.RestoreBlanks(result));
        context.Record(new PlaneReport(seen.Group.Planes[0]) { Figures = figures });
        return result;
    }
}

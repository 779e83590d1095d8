using Faint.Imaging.Cameras;

namespace Faint.Imaging;

/// <summary>All that a denoising filter needs beside its denoiser: the way from a frame to photon counts and back.</summary>
public static class Denoising
{
    private const int Overlap = 112, BytesPerValue = 44, HeldBytes = 17;

    /// <summary>
    /// The denoised frame, in the input's units. <paramref name="denoise"/> gets the counts of one tile, with missing and masked
    /// pixels filled in, and returns their means. With no blur to infer them from, saturated pixels are taken as they are.
    /// <paramref name="extraBytes"/> is what it holds for each value beyond a few copies, which makes the tiles smaller.
    /// </summary>
    public static Frame Apply(Exposure exposure, FilterContext context, Func<Shape, float[], float[]> denoise, int extraBytes = 0) =>
        exposure.Finish(Apply(exposure.Frame, PlaneGroups.Apart(exposure.Frame.Info), exposure.Camera, exposure, context, denoise, extraBytes));

    internal static Frame Apply(
        Frame input, PlaneGroups groups, NoiseModel units, Exposure? exposure, FilterContext context, Func<Shape, float[], float[]> denoise,
        int extraBytes = 0)
    {
        Shape shape = groups.Shape;
        List<Tile> tiles = new Tiling(shape, Overlap, HeldBytes, tile => (double)(BytesPerValue + extraBytes) * tile.Length).Plan(context);
        Reclaim.After(shape, context);
        return groups.Map(input, (group, values) =>
        {
            var figures = new Dictionary<string, double> { ["tiles"] = tiles.Count, ["flux-in"] = Tally.Flux(values) };
            float[] counts = units.ToCounts(values), result = new float[values.Length];
            float[] weights = exposure?.Weights(group.Planes[0], values, figures) ?? [];
            for (int i = 0; i < weights.Length; i++)
                counts[i] = weights[i] == 0 && !exposure!.IsSaturated(values[i]) ? float.NaN : counts[i];
            foreach (var (number, tile) in tiles.Index())
            {
                tile.Paste(units.ToValues(denoise(tile.Shape, Holes.Fill(tile.Shape, tile.Cut(counts, shape)))), result, shape);
                context.Progress(groups.Done(group, (number + 1.0) / tiles.Count));
                Reclaim.After(tile.Shape, context);
            }

            for (int i = 0; i < values.Length; i++)
                result[i] = float.IsFinite(values[i]) ? result[i] : float.NaN;
            figures["flux-out"] = Tally.Flux(result);
            context.Record(new PlaneReport(group.Planes[0]) { Figures = figures });
            return result;
        });
    }
}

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
        exposure.Finish(Apply(new Observer(exposure, PlaneGroups.Apart(exposure.Frame.Info)), context, denoise, extraBytes));

    internal static Frame Apply(Observer observer, FilterContext context, Func<Shape, float[], float[]> denoise, int extraBytes = 0)
    {
        Shape shape = observer.Groups.Shape;
        var tiling = new Tiling(shape, Overlap, HeldBytes, tile => (double)(BytesPerValue + extraBytes) * tile.Length);
        var tiles = new TileLoop(observer.Groups, tiling, context);
        return observer.Groups.Map(observer.Frame.Info, group =>
        {
            Observation seen = observer.Observe(group);
            float[]? result = null;
            tiles.Run(group, (tile, progress) =>
            {
                float[] means = denoise(tile.Shape, Holes.Fill(tile.Shape, seen.Recorded(tile)));
                tile.Gather(observer.Camera.ToValues(means), ref result, shape);
                progress(1);
            });
            for (int i = 0; i < result!.Length; i++)
                result[i] = float.IsNaN(seen.Counts[i]) ? float.NaN : result[i];
            var figures = new Dictionary<string, double>(seen.Figures)
            {
                ["tiles"] = tiles.Count,
                ["flux-in"] = seen.FluxIn,
                ["flux-out"] = Observation.Flux(result),
            };
            context.Record(new PlaneReport(group.Planes[0]) { Figures = figures });
            return result;
        });
    }
}

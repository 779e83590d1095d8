using Faint.Imaging.Cameras;

namespace Faint.Imaging;

/// <summary>All that a denoising filter needs beside its denoiser: the way from a frame to photon counts and back.</summary>
public static class Denoising
{
    private const int Overlap = 96, BytesPerValue = 56;

    /// <summary>
    /// The denoised frame, in the input's units. <paramref name="denoise"/> gets the counts of one tile, with missing pixels
    /// filled in, and returns their means.
    /// </summary>
    public static Frame Apply(Frame input, NoiseModel camera, FilterContext context, Func<Shape, float[], float[]> denoise) =>
        Apply(input.With(input.Info with { Noise = camera }), PlaneGroups.Apart(input.Info), camera, context, denoise);

    internal static Frame Apply(Frame input, PlaneGroups groups, NoiseModel units, FilterContext context, Func<Shape, float[], float[]> denoise)
    {
        Shape shape = groups.Shape;
        List<Tile> tiles = Tiling.Plan(shape, Overlap, periodic: false, BytesPerValue, context.Memory);
        return groups.Map(input, (group, values) =>
        {
            double fluxIn = Tally.Flux(values);
            float[] counts = units.ToCounts(values);
            foreach (var (number, tile) in tiles.Index())
            {
                tile.Paste(units.ToValues(denoise(tile.Shape, Holes.Fill(tile.Shape, tile.Cut(counts, shape)))), values, shape);
                context.Progress(groups.Done(group, (number + 1.0) / tiles.Count));
                Reclaim.After(tile.Shape);
            }

            for (int i = 0; i < values.Length; i++)
                values[i] = float.IsNaN(counts[i]) ? float.NaN : values[i];
            context.Record(new PlaneReport(group.Planes[0])
            {
                Figures = new Dictionary<string, double> { ["tiles"] = tiles.Count, ["flux-in"] = fluxIn, ["flux-out"] = Tally.Flux(values) },
            });
            return values;
        });
    }
}

using Faint.Imaging.Cameras;

namespace Faint.Imaging;

/// <summary>All that a denoising filter needs beside its denoiser: the way from a frame to photon counts and back.</summary>
public static class Denoising
{
    private const int Overlap = 64, BytesPerPixel = 48;

    /// <summary>
    /// The denoised frame, in the input's units. <paramref name="denoise"/> gets the counts of one tile, with missing pixels
    /// filled in, and returns their means.
    /// </summary>
    public static Frame Apply(Frame input, NoiseModel camera, FilterContext context, Func<Shape, float[], float[]> denoise)
    {
        var shape = new Shape(input.Info.Width, input.Info.Height);
        List<Tile> tiles = Tiling.Plan(shape, Overlap, periodic: false, BytesPerPixel, context.Memory);
        return input.With(input.Info with { Noise = camera }).Map((plane, index) =>
        {
            double fluxIn = Tally.Flux(plane);
            float[] counts = camera.ToCounts(plane);
            foreach (var (number, tile) in tiles.Index())
            {
                tile.Paste(camera.ToValues(denoise(tile.Shape, Holes.Fill(tile.Shape, tile.Cut(counts, shape)))), plane, shape);
                context.Progress((index + (number + 1.0) / tiles.Count) / input.Info.Planes);
                Reclaim.After(tile.Shape);
            }

            for (int i = 0; i < plane.Length; i++)
                plane[i] = float.IsNaN(counts[i]) ? float.NaN : plane[i];
            context.Record(new PlaneReport(index)
            {
                Figures = new Dictionary<string, double> { ["tiles"] = tiles.Count, ["flux-in"] = fluxIn, ["flux-out"] = Tally.Flux(plane) },
            });
            return plane;
        });
    }
}

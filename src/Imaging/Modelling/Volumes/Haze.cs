using System.Numerics.Tensors;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Measuring;

namespace Faint.Imaging.Modelling;

/// <summary>
/// The light that reaches each voxel from far away, by a restoration of the whole stack in bins. To the tiles it is a known background,
/// so they need only the PSF's core, and agree with each other.
/// </summary>
internal sealed class Haze
{
    /// <summary>The bins beyond each side of the stack.</summary>
    public const int Margin = 6;

    private readonly int bin;
    private readonly Shape binned, binnedScene;
    private readonly float[] light, scene;

    public Haze(Measurement measured, SplitPsf psf, Func<PoissonProblem, Solution> solve, Workers workers)
    {
        bin = psf.Bin;
        binned = InBins(measured.Seen.Shape, bin);
        (scene, float[] spots, binnedScene) = Restore(measured, psf.Binned, solve, workers);
        TensorPrimitives.Add(scene, spots, spots);
        Blur(psf.BinnedHaze, workers).Apply(spots, light = new float[binned.Length]);
        TensorPrimitives.Multiply(light, (1 - psf.CoreShare) / (bin * bin), light);
        TensorPrimitives.Max(light, 0, light);
        TensorPrimitives.Multiply(scene, psf.CoreShare / (bin * bin), scene);
    }

    public static Shape InBins(Shape stack, int bin) => new((stack.Width + bin - 1) / bin, (stack.Height + bin - 1) / bin, stack.Channels);

    /// <summary>On a tile's voxels.</summary>
    public float[] On(Tile tile) => Enlarge(light, binned, tile, tile.Shape);

    /// <summary>The binned restoration on a tile's scene, as the light that the core takes of it.</summary>
    public float[] Scene(Tile tile, Shape withMargins) => Enlarge(scene, binnedScene, tile, withMargins);

    private Blur Blur(Kernel kernel, Workers workers) => new([kernel], binned, Boundary.Open, workers, (Margin, VolumeModel.DepthMargin));

    private (float[] Scene, float[] Spots, Shape Shape) Restore(
        Measurement measured, Kernel psf, Func<PoissonProblem, Solution> solve, Workers workers)
    {
        Blur blur = Blur(psf, workers);
        PoissonTerm data = Data(measured);
        float[] floor = blur.Extend(data.Background), spots = new float[blur.Scene.Length], spotlight = new float[binned.Length];
        foreach (Spot spot in measured.Spots ?? [])
            Share(spot, blur.Scene, spots);
        blur.Apply(spots, spotlight);
        TensorPrimitives.Max(spotlight, 0, spotlight);
        TensorPrimitives.Add(data.Background, spotlight, data.Background);
        return (solve(PoissonProblem.Of(blur, data, floor)).Scene, spots, blur.Scene);
    }

    // A bin that lacks some pixels has the mean of the others, and less weight.
    private PoissonTerm Data(Measurement measured)
    {
        Observation seen = measured.Seen;
        float[] counts = new float[binned.Length], sky = new float[binned.Length], weights = new float[binned.Length];
        for (int line = 0, i = 0; line < seen.Shape.Height * seen.Shape.Channels; line++)
        {
            int row = (line / seen.Shape.Height * binned.Height + line % seen.Shape.Height / bin) * binned.Width;
            for (int x = 0; x < seen.Shape.Width; x++, i++)
            {
                float weight = seen.Weight(i);
                counts[row + x / bin] += weight > 0 ? weight * seen.Counts[i] : 0;
                sky[row + x / bin] += weight * measured.Sky[i];
                weights[row + x / bin] += weight;
            }
        }

        TensorPrimitives.Divide(weights, bin * bin, weights);
        TensorPrimitives.Divide(counts, weights, counts);
        TensorPrimitives.Divide(sky, weights, sky);
        return new PoissonTerm(counts, Holes.Fill(binned, sky), weights);
    }

    private void Share(Spot spot, Shape shape, float[] into)
    {
        double x = (spot.X + 0.5) / bin - 0.5 + Margin, y = (spot.Y + 0.5) / bin - 0.5 + Margin, z = spot.Z + VolumeModel.DepthMargin;
        for (int corner = 0; corner < 8; corner++)
        {
            var (column, row, slice) = ((int)x + corner % 2, (int)y + corner / 2 % 2, (int)z + corner / 4);
            into[(slice * shape.Height + row) * shape.Width + column] +=
                (float)(spot.Flux * (1 - Math.Abs(x - column)) * (1 - Math.Abs(y - row)) * (1 - Math.Abs(z - slice)));
        }
    }

    // Both shapes may have margins, round the bins and round the tile.
    private float[] Enlarge(float[] coarse, Shape from, Tile tile, Shape to)
    {
        var fine = new float[to.Length];
        int margin = (from.Width - binned.Width) / 2, inset = (to.Width - tile.Shape.Width) / 2;
        int first = tile.Z.Start - (to.Channels - tile.Shape.Channels) / 2 + (from.Channels - binned.Channels) / 2;
        (int Below, float Part)[] columns = Places(tile.X.Start, to.Width, from.Width), rows = Places(tile.Y.Start, to.Height, from.Height);
        var between = new float[from.Width + 1];
        for (int line = 0; line < to.Height * to.Channels; line++)
        {
            var (row, part) = rows[line % to.Height];
            int start = (Math.Clamp(first + line / to.Height, 0, from.Channels - 1) * from.Height + row) * from.Width;
            TensorPrimitives.Lerp(coarse.AsSpan(start, from.Width), coarse.AsSpan(start + (part > 0 ? from.Width : 0), from.Width), part, between);
            for (int x = 0; x < to.Width; x++)
                fine[line * to.Width + x] = float.Lerp(between[columns[x].Below], between[columns[x].Below + 1], columns[x].Part);
        }

        return fine;

        (int, float)[] Places(int start, int length, int bins) => [.. Enumerable.Range(start - inset, length)
            .Select(pixel => Math.Clamp((pixel + 0.5f) / bin - 0.5f + margin, 0, bins - 1)).Select(place => ((int)place, place % 1))];
    }
}

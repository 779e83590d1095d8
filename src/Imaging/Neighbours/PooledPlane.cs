using Faint.Bregman.Solvers;

namespace Faint.Imaging.Neighbours;

/// <summary>A plane with the photons of its neighbours.</summary>
/// <param name="Guide">The first estimate of its mean counts.</param>
/// <param name="Counts">The weighted mean of the counts, which is the guide where no plane has any.</param>
/// <param name="Depth">How many planes each mean is worth: its variance is the count over this.</param>
/// <param name="Shared">The share of the noise that all the planes have alike.</param>
internal sealed record PooledPlane(float[] Guide, float[] Counts, float[] Depth, float Shared)
{
    // The guide counts as much as a pool of this many planes, and as less where the planes share their noise, which it keeps more of.
    private const float GuideDepth = 2;

    private float MeanDepth => field > 0 ? field : field = (float)Math.Max(Observation.Flux(Depth) / Depth.Length, 1);

    /// <summary>A tile's problem with the pool for its counts.</summary>
    public PoissonProblem Deepen(PoissonProblem problem, Observation seen, Tile tile)
    {
        float[] counts = [.. tile.Cut(Counts, seen.Shape)], depth = tile.Cut(Depth, seen.Shape), own = seen.Weights(tile);
        OwnLight.Restore(tile.Shape, tile.Cut(Guide, seen.Shape), counts);

        // What a star's misfit has added to a pixel's variance is the same in every plane.
        float[] weights = [.. problem.Data.Weights.Select((weight, i) => weight > 0 ? 1 / (1 / depth[i] + 1 / weight - 1 / own[i]) / MeanDepth : 0)];
        return problem with { Data = new PoissonTerm(counts, problem.Data.Background, weights), Worth = MeanDepth };
    }

    /// <summary>
    /// Denoises the pool as one exposure of its mean depth N̄. Only its departure from the guide is scaled to even the noise,
    /// N̄ g + √(N̄ N) (n − g), so a change of depth draws no edge.
    /// </summary>
    public float[] Denoise(Tile tile, Shape whole, Func<Shape, float[], float[]> denoise)
    {
        float mean = MeanDepth;
        float[] guide = tile.Cut(Guide, whole), counts = tile.Cut(Counts, whole), depth = tile.Cut(Depth, whole);
        float[] scales = Array.ConvertAll(depth, own => MathF.Sqrt(mean * Math.Max(own, 0.1f))), even = new float[guide.Length];
        for (int i = 0; i < even.Length; i++)
            even[i] = mean * guide[i] + scales[i] * (counts[i] - guide[i]);
        float[] means = denoise(tile.Shape, even);
        float rival = GuideDepth * (1 - Shared) * (1 - Shared) + 1e-3f;
        for (int i = 0; i < means.Length; i++)
            means[i] = guide[i] + depth[i] / (depth[i] + rival) * (means[i] - mean * guide[i]) / scales[i];
        OwnLight.Restore(tile.Shape, guide, means);
        return means;
    }
}

using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Random scenes in expected counts: a clean patch or a synthetic one, at any light level, with or without sky and stars.</summary>
/// <param name="images">The clean images.</param>
/// <param name="syntheticShare">The share of scenes that are drawn.</param>
/// <param name="asObserved">For a denoiser, whose frames keep their blur: scenes are fainter, and often finely sampled.</param>
internal sealed class ScienceScenes(IReadOnlyList<CleanImage> images, double syntheticShare, bool asObserved)
{
    public float[] Draw(Random random, int side)
    {
        float peak = (float)(
            !random.Chance(0.85) ? random.LogUniform(1, 40000) : asObserved ? random.LogUniform(4, 1200) : random.LogUniform(10, 4000));
        float[] scene = asObserved && random.Chance(0.45) ? Magnified(random, side) : Structure(random, side);
        bool stars = random.Chance(0.15);
        float sky = random.Chance(stars ? 0.8 : 0.2) ? (float)random.LogUniform(0.5, 2000) : 0;
        if (stars && random.Chance(0.4))
            peak = 0;
        for (int i = 0; i < scene.Length; i++)
            scene[i] = scene[i] * peak + sky;
        if (stars)
            SyntheticScenes.AddStars(random, scene, side, Math.Sqrt(1 + sky) * random.LogUniform(50, 5e5));
        return scene;
    }

    public float[] Structure(Random random, int side) =>
        random.Chance(syntheticShare) ? SyntheticScenes.Structure(random, side) : Observed(random, side);

    // Each pixel is a Gaussian mean of the scene's, so no grid shows.
    private float[] Magnified(Random random, int side)
    {
        float[] scene = Structure(random, side), turned = new float[scene.Length];
        double zoom = random.LogUniform(1.2, 3);
        for (int pass = 0; pass < 2; pass++, (scene, turned) = (turned, scene))
        {
            for (int x = 0; x < side; x++)
            {
                double at = (x - side / 2) / zoom + side / 2;
                float[] weights = [.. Enumerable.Range((int)at - 1, 4).Select(from => (float)Math.Exp(-1.8 * (from - at) * (from - at)))];
                for (int y = 0; y < side; y++)
                    turned[x * side + y] = System.Numerics.Tensors.TensorPrimitives.Dot(
                        weights, scene.AsSpan(y * side + (int)at - 1, 4)) / weights.Sum();
            }
        }

        return scene;
    }

    // Most of a star field is empty and teaches little, while its error lies in a few stars; so bright patches are preferred.
    private float[] Observed(Random random, int side)
    {
        CleanImage image = images[random.Next(images.Count)];
        int bin = random.Chance(0.2) ? 2 : 1, candidates = random.NextDouble() switch { < 0.25 => 1, < 0.55 => 2, _ => 12 };
        return Enumerable.Range(0, candidates)
            .Select(_ => asObserved ? image.Patch(random, side, bin) : PatchEdges.Periodic(random, image, side, bin, 1))
            .MaxBy(patch => patch.Sum(value => value * value))!;
    }
}

using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Random scenes in expected counts: a clean patch or a synthetic one, at any light level, with or without sky and stars.</summary>
internal sealed class ScienceScenes(IReadOnlyList<CleanImage> images, double syntheticShare) : ISceneSource
{
    public float[] Draw(Random random, int side)
    {
        float peak = (float)(random.Chance(0.85) ? random.LogUniform(10, 4000) : random.LogUniform(1, 40000));
        float[] scene = random.Chance(syntheticShare) ? SyntheticScenes.Structure(random, side) : Observed(random, side);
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

    public BlurredFrame Blurred(Random random, int side) => BlurredFrame.Science(random, Draw(random, side), side);

    public Tensor Loss(Tensor estimate, Tensor truth, Tensor scored, Tensor peak) => Training.Losses.Restoration(estimate, truth, scored);

    // Much of a typical image is empty, and teaches little; so of two patches the brighter is usually taken.
    private float[] Observed(Random random, int side)
    {
        CleanImage image = images[random.Next(images.Count)];
        int bin = random.Chance(0.3) ? 2 : 1;
        float[] first = image.Patch(random, side, bin), second = image.Patch(random, side, bin);
        return random.Chance(0.7) && second.Sum() > first.Sum() ? second : first;
    }
}

using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>What the models for single planes learn from: <see cref="ScienceScenes"/>, and texture that is faint beside its sky's noise.</summary>
internal sealed class PlaneScenes(ScienceScenes scenes) : ISceneSource
{
    /// <summary>Low enough that a faint texture's error, which is a small share of the noise, still counts.</summary>
    public const double LeastShare = 0.03;

    private const double FaintShare = 0.14, CloudShare = 0.04;

    public float[] Draw(Random random, int side)
    {
        if (random.Chance(FaintShare))
        {
            float[] texture = random.Chance(0.4) ? Clouds.Draw(random, side) : scenes.Structure(random, side);
            double sky = random.LogUniform(3, 3000), low = texture.Min(), range = Math.Max(texture.Max() - low, 1e-6);
            double peak = Math.Sqrt(sky) * random.LogUniform(1.5, 25);
            return Array.ConvertAll(texture, value => (float)(sky + peak * (value - low) / range));
        }

        if (!random.Chance(CloudShare))
            return scenes.Draw(random, side);
        float brightest = (float)random.LogUniform(10, 4000);
        return Array.ConvertAll(Clouds.Draw(random, side), value => value * brightest);
    }

    public BlurredFrame Blurred(Random random, int side) => BlurredFrame.Science(random, Draw(random, side), side);

    public Tensor Loss(Tensor estimate, Tensor truth, Tensor scored, Tensor peak) => Training.Losses.Restoration(estimate, truth, scored, LeastShare);
}

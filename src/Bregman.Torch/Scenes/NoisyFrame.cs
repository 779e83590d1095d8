using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A scene as a camera sees it. Read noise is in the counts, and its variance is added to both counts and truth.</summary>
internal sealed record NoisyFrame(float[] Truth, float[] Counts)
{
    public static NoisyFrame Poisson(Random random, float[] scene)
    {
        double read = random.Chance(0.25) ? random.LogUniform(0.8, 8) : 0;
        return new NoisyFrame(
            Array.ConvertAll(scene, mean => (float)(mean + read * read)),
            Array.ConvertAll(scene, mean => (float)(random.Photons(mean) + read * (read + random.Gaussian()))));
    }

    /// <summary>Poisson noise at a gain that is now and then wrong. A denoiser that never sees too little noise overshoots on it.</summary>
    public static NoisyFrame Misjudged(Random random, float[] scene)
    {
        float factor = (float)(random.Chance(0.15) ? random.LogUniform(1, 12) : random.LogUniform(0.92, 1.12));
        NoisyFrame frame = Poisson(random, Array.ConvertAll(scene, mean => mean * factor));
        return new NoisyFrame(Array.ConvertAll(frame.Truth, value => value / factor), Array.ConvertAll(frame.Counts, value => value / factor));
    }

    /// <summary>Shannon's noise at γ = 1, less the one photon by which its mean exceeds the scene.</summary>
    public static NoisyFrame Shannon(Random random, float[] scene) =>
        new(scene, Array.ConvertAll(scene, mean => (float)Geometry.Shannon.Sample(random, mean, 1) - 1));
}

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

    /// <summary>
    /// A square plane under noise as the checks of a camera leave it: read noise that differs from pixel to pixel, which gives it heavy
    /// tails, and now and then a correlation between neighbours that whitening has missed or overdone.
    /// </summary>
    public static NoisyFrame OfCamera(Random random, float[] scene)
    {
        int side = (int)Math.Sqrt(scene.Length);
        double read = random.Chance(0.3) ? random.LogUniform(0.8, 8) : 0, spread = random.Chance(0.5) ? random.Uniform(0.1, 0.45) : 0;
        double bond = random.Chance(0.12) ? random.Uniform(-0.04, 0.05) : 0;
        double[] noise = Array.ConvertAll(
            scene, mean => random.Photons(mean) - mean + read * Math.Exp(spread * (random.Gaussian() - spread)) * random.Gaussian());
        float[] truth = Array.ConvertAll(scene, mean => (float)(mean + read * read));
        return new NoisyFrame(truth, [.. truth.Select((mean, i) =>
            (float)(mean + noise[i] + bond * (At(i, 1, 0) + At(i, side - 1, 0) + At(i, 0, 1) + At(i, 0, side - 1))))]);

        double At(int i, int dx, int dy) => noise[(i / side + dy) % side * side + (i + dx) % side];
    }

    /// <summary>Noise at a gain that is now and then wrong. A denoiser that never sees too little noise overshoots on it.</summary>
    public static NoisyFrame Misjudged(Random random, float[] scene, Func<Random, float[], NoisyFrame> observe)
    {
        float factor = (float)(random.Chance(0.15) ? random.LogUniform(1, 12) : random.LogUniform(0.92, 1.12));
        NoisyFrame frame = observe(random, Array.ConvertAll(scene, mean => mean * factor));
        return new NoisyFrame(Array.ConvertAll(frame.Truth, value => value / factor), Array.ConvertAll(frame.Counts, value => value / factor));
    }

    /// <summary>Shannon's noise at γ = 1, less the one photon by which its mean exceeds the scene.</summary>
    public static NoisyFrame Shannon(Random random, float[] scene) =>
        new(scene, Array.ConvertAll(scene, mean => (float)Geometry.Shannon.Sample(random, mean, 1) - 1));
}

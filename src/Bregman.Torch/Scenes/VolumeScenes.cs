using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Periodic volumes in expected counts, at any light level, under any microscope.</summary>
internal sealed class VolumeScenes(Specimens specimens) : ISceneSource
{
    public const int Slices = 12;

    // Drawn bodies are smoother than any cell, and a prior that strove to match them would flatten every filament.
    private const double LeastError = 0.4;

    /// <summary>Three neighbouring slices.</summary>
    public float[] Draw(Random random, int side)
    {
        float peak = (float)random.LogUniform(5, 3000);
        float[] volume = specimens.Draw(random, new Shape(side, side, Slices));
        int plane = side * side, first =
            Enumerable.Range(0, 2).Select(_ => random.Next(Slices - 2)).MaxBy(z => volume[((z + 1) * plane)..((z + 2) * plane)].Sum());
        return Array.ConvertAll(volume[(first * plane)..((first + SlicePrior.Planes) * plane)], value => value * peak);
    }

    public BlurredFrame Blurred(Random random, int side) => Blurred(random, new Shape(side, side, Slices));

    public BlurredFrame Blurred(Random random, Shape shape)
    {
        Kernel kernel = VolumeKernels.Any(random);
        var blur = new Blur(kernel, shape, Boundary.Periodic, Workers.One);
        float[] scene = specimens.Draw(random, shape), light = new float[shape.Length];
        blur.Apply(scene, light);

        // The light level is that which the camera sees. Read noise and the background are known, and some stray light is not.
        double peak = random.Chance(0.85) ? random.LogUniform(8, 1500) : random.LogUniform(2, 20_000);
        float gain = (float)peak / Math.Max(light.Max(), 1e-6f), stray = random.Chance(0.5) ? (float)(peak * random.LogUniform(0.003, 0.1)) : 0;
        float floor = Math.Max(random.Chance(0.6) ? (float)random.LogUniform(0.5, 5 + peak / 3) : 0, PoissonTerm.LeastBackground);
        float[] counts = Array.ConvertAll(light, value => (float)random.Photons(gain * value + stray + floor));
        float[] truth = Array.ConvertAll(scene, value => gain * value + stray + floor);

        // The slices past an open end have no data.
        int unseen = random.Chance(0.15) ? 2 * shape.Width * shape.Height : 0;
        float[] scored = [.. Enumerable.Range(0, shape.Length).Select(i => i < unseen ? 0f : 1)];
        counts.AsSpan(0, unseen).Fill(float.NaN);
        var data = new PoissonTerm(counts, [.. Enumerable.Repeat(floor, shape.Length)]);
        return new BlurredFrame(truth, scored, kernel, PoissonProblem.Deblurring(blur, data), kernel.FocusShare);
    }

    /// <summary>A volume's peak is its focus share, which scales its counts to those that the prior sees.</summary>
    public Tensor Loss(Tensor estimate, Tensor truth, Tensor scored, Tensor peak) =>
        Training.Losses.Restoration(estimate * peak, truth * peak, scored, LeastError);
}

using System.Security.Cryptography;
using System.Text;
using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>Scores a model on images that it never trains on, with the engine and the solver that users run.</summary>
internal static class Validation
{
    private const int Problems = 48, LargestSide = 96;

    /// <summary>
    /// The planes of a tenth of the files, at least one. They are chosen by name alone, so every seed holds out the same.
    /// </summary>
    public static List<CleanImage> HoldOut(IReadOnlyList<CleanImage> images)
    {
        var files = images.GroupBy(image => image.Name)
            .OrderBy(file => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(file.Key))), StringComparer.Ordinal).ToList();
        return [.. files.Take(Math.Max(1, files.Count / 10)).SelectMany(file => file)];
    }

    /// <summary>The mean gain in PSNR, in dB, over the counts when denoising and over the solver's start when deblurring.</summary>
    public static double Gain(Model model, IReadOnlyList<CleanImage> images, Workers workers)
    {
        var potential = new SimdPotential(model, workers);
        return Enumerable.Range(0, Problems).Average(index =>
        {
            Random random = Draws.Stream(0, index);
            CleanImage image = images[index % images.Count];
            int side = Math.Min(LargestSide, Math.Min(image.Width, image.Height));
            float peak = (float)random.LogUniform(20, 2000);
            float[] scene = Array.ConvertAll(image.Patch(random, side, 1), value => value * peak);
            if (model.Purpose == ModelPurpose.Denoise)
            {
                NoisyFrame noisy = NoisyFrame.Poisson(random, scene);
                float[] denoised = new PhotonDenoiser(potential).Apply(new Shape(side, side), noisy.Counts);
                return Decibels(noisy.Counts, denoised, (value, i) => value - noisy.Truth[i]);
            }

            BlurredFrame frame = BlurredFrame.Draw(random, scene, side);
            float[] solved = new FastBRed().Solve(frame.Problem, potential, workers).Scene;
            return Decibels(frame.Problem.Start, solved, (value, i) => frame.Scored[i] * (value + frame.Problem.Floor[i] - frame.Truth[i]));
        });
    }

    // The small constant keeps an empty patch, where both errors vanish, from deciding the mean.
    private static double Decibels(float[] before, float[] after, Func<float, int, double> error) => 10 * Math.Log10(
        (before.Select(error).Average(e => e * e) + 1e-3) / (after.Select(error).Average(e => e * e) + 1e-3));
}

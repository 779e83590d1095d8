using System.Security.Cryptography;
using System.Text;
using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Faint.Bregman.Numerics;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>Scores a model on images that it never trains on, with the engine and the solver that users run.</summary>
internal static class Validation
{
    private const int Problems = 48, LargestSide = 96, VolumeSide = 32;

    /// <summary>A tenth of the names, at least one. They are chosen by name alone, so every seed holds out the same.</summary>
    public static HashSet<string> HoldOut(IEnumerable<string> names)
    {
        string[] sorted =
            [.. names.Distinct().OrderBy(name => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(name))), StringComparer.Ordinal)];
        return [.. sorted.Take(Math.Max(1, sorted.Length / 10))];
    }

    /// <summary>The mean gain in PSNR, in dB, over the noisy image when denoising and over the solver's start when deblurring.</summary>
    public static double Gain(Model model, IReadOnlyList<CleanImage> images, Workers workers)
    {
        var network = new SimdPotential(model, workers);
        return Enumerable.Range(0, Problems).Average(index =>
        {
            Random random = Draws.Stream(0, index);
            if (model.SeesNeighbours)
                return model.Purpose == ModelPurpose.Deblur ? DeblurVolume(network, random, images, workers) : DenoiseStack(network, random, images);
            CleanImage image = images[index % images.Count];
            var shape = new Shape(Math.Min(LargestSide, image.ShortSide), Math.Min(LargestSide, image.ShortSide), model.Channels);
            float peak = (float)(model.Channels == 1 ? random.LogUniform(20, 2000) : random.LogUniform(20, 60));
            float[] picture = image.Patch(random, shape.Width, 1, shape.Channels), scene = Array.ConvertAll(picture, value => value * peak);
            return model.Purpose == ModelPurpose.Deblur ? Deblur(network, random, scene, shape.Width, peak, workers)
                : model.Header.Architecture.Family == Family.Photon ? DenoiseCounts(network, NoisyFrame.Poisson(random, scene), shape)
                : DenoisePicture(network, NoisyPicture.Draw(random, picture, Geometry.Named(model.Geometry), random.LogUniform(25, 200), 0), shape);
        });
    }

    private static double DenoiseCounts(Network network, NoisyFrame frame, Shape shape) =>
        Decibels(frame.Counts, new PhotonDenoiser(network).Apply(shape, frame.Counts), (value, i) => value - frame.Truth[i]);

    private static double DenoiseStack(Network network, Random random, IReadOnlyList<CleanImage> images)
    {
        int side = Math.Min(LargestSide, images.Min(image => image.ShortSide));
        NoisyFrame frame = new StackScenes(images, TrainingOptions.For(Recipe.ScienceStack).Synthetic).Observe(random, side);
        return DenoiseCounts(network, frame, new Shape(side, side, SlicePrior.Planes));
    }

    private static double DeblurVolume(Network network, Random random, IReadOnlyList<CleanImage> images, Workers workers)
    {
        var scenes = new VolumeScenes(new Specimens(images, TrainingOptions.For(Recipe.ScienceVolume).Synthetic));
        BlurredFrame frame = scenes.Blurred(random, new Shape(VolumeSide, VolumeSide, VolumeSide / 2));
        float focusShare = frame.Kernel.FocusShare;
        Solution solution = new FastBRed { Strength = focusShare }.Solve(frame.Problem, new SlicePrior(network, focusShare, wraps: true), workers);
        return Decibels(frame.Problem.Start, solution.Scene, (value, i) => frame.Scored[i] * (value + frame.Problem.Floor[i] - frame.Truth[i]));
    }

    private static double DenoisePicture(Network network, NoisyPicture picture, Shape shape)
    {
        network.Gamma = picture.Gamma;
        return Decibels(picture.Noisy, new LearnedDenoiser(network).Apply(shape, picture.Noisy), (value, i) => 255 * (value - picture.Truth[i]));
    }

    private static double Deblur(Network network, Random random, float[] scene, int side, float peak, Workers workers)
    {
        BlurredFrame frame = network.Model.Channels == 1
            ? BlurredFrame.Science(random, scene, side)
            : BlurredFrame.Photograph(random, scene, side, peak);
        Solution solution = !network.Model.HasPotential ? UnfoldedAlm.Solve(frame.Problem, frame.Kernel, peak, network, workers)
            : network.Model.Geometry == Geometry.Burg.Name ? ShortBRed(peak).Solve(frame.Problem, network.AtLevel, workers)
            : new FastBRed { InColour = network.Model.Channels > 1, Strength = network.Model.StrengthUnder(frame.Kernel) }
                .Solve(frame.Problem, network, workers);
        return Decibels(frame.Problem.Start, solution.Scene, (value, i) => frame.Scored[i] * (value + frame.Problem.Floor[i] - frame.Truth[i]));
    }

    // The paper's schedule, with longer steps in place of most of its iterations.
    private static BRed ShortBRed(double peak) => new()
    {
        Geometry = Geometry.Burg,
        Peak = peak,
        Phases =
        [
            new(10, 0.5, PaperSchedule.WarmUpGamma, PaperSchedule.WarmUpLambda(peak)),
            new(30, 0.5, PaperSchedule.Gamma, PaperSchedule.Lambda(peak)),
        ],
    };

    // The small constant keeps an empty patch, where both errors vanish, from deciding the mean.
    private static double Decibels(float[] before, float[] after, Func<float, int, double> error) => 10 * Math.Log10(
        (before.Select(error).Average(e => e * e) + 1e-3) / (after.Select(error).Average(e => e * e) + 1e-3));
}

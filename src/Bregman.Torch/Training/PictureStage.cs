using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>The network as a denoiser of its geometry's Bregman noise, on colour pictures.</summary>
internal sealed class PictureStage(PhotoScenes scenes, TrainingOptions options) : IStage
{
    public Tensor Loss(TorchNetwork network, Random random)
    {
        Geometry geometry = Geometry.Named(network.Header.Geometry);
        bool exact = options.Recipe == Recipe.Drunet;
        NoisyPicture[] pictures = [.. Enumerable.Range(0, options.Batch).Select(_ => NoisyPicture.Draw(
            random,
            scenes.Picture(random, options.Patch),
            geometry,
            exact ? 10 / (1 - random.NextDouble()) : geometry == Geometry.Burg ? random.LogUniform(9, 600) : random.LogUniform(16, 6000),
            exact ? 0 : 0.05))];
        Tensor gamma = pictures.Batch(1, picture => [picture.Gamma]), truth = pictures.Batch(options.Patch, picture => picture.Truth);
        Tensor error = network.Denoise(pictures.Batch(options.Patch, picture => picture.Noisy), gamma) - truth;

        // What a denoiser leaves falls about as the cube root of γ, so this makes every level count alike.
        return exact ? error.square().mean() : Losses.RootMeanSquare(error * (gamma / 50).pow(0.32), ones_like(error));
    }
}

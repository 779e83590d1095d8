using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>The first stage: the potential as a score denoiser, exactly as <see cref="PhotonDenoiser"/> applies it.</summary>
internal sealed class DenoiserStage(SceneSource scenes, TrainingOptions options)
{
    private readonly float[] smoothing = LocalMean.Matrix(options.Patch);

    public Tensor Loss(TorchNetwork network, Random random)
    {
        Func<Random, float[], NoisyFrame> observe = options.Purpose == ModelPurpose.Denoise ? NoisyFrame.Misjudged : NoisyFrame.Shannon;
        NoisyFrame[] frames = [.. Enumerable.Range(0, options.Batch).Select(_ => observe(random, scenes.Draw(random, options.Patch)))];
        Tensor counts = frames.Batch(options.Patch, frame => frame.Counts), truth = frames.Batch(options.Patch, frame => frame.Truth);
        Tensor root = (counts + 1).clamp_min(PhotonDenoiser.LeastLevel).sqrt();
        Tensor noise = root * network.Gradient(root * 2), smooth = tensor(smoothing, [options.Patch, options.Patch]);
        return Losses.Restoration(counts - noise + smooth.matmul(noise).matmul(smooth), truth, ones_like(truth));
    }
}

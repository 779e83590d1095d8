using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The potential as a score denoiser of counts: as <see cref="PhotonDenoiser"/> applies it, but to noise whose tails are not
/// drawn in, or, to start a prior from, on Shannon's noise.
/// </summary>
internal sealed class PhotonStage(ISceneSource scenes, TrainingOptions options) : IStage
{
    // Read noise can take n + 1 to zero and below.
    private const float LeastLevel = 0.25f;

    private readonly float[] smoothing = LocalMean.Matrix(options.Patch);

    public Tensor Loss(TorchNetwork network, Random random)
    {
        bool final = options.Recipe == Recipe.ScienceDenoise;
        Func<Random, float[], NoisyFrame> observe = final ? NoisyFrame.Misjudged : NoisyFrame.Shannon;
        NoisyFrame[] frames = [.. Enumerable.Range(0, options.Batch).Select(_ => observe(random, scenes.Draw(random, options.Patch)))];
        Tensor counts = frames.Batch(options.Patch, frame => frame.Counts), truth = frames.Batch(options.Patch, frame => frame.Truth);
        Tensor root = (counts + 1).clamp_min(LeastLevel).sqrt();
        Tensor noise = root * network.Gradient(root * 2), smooth = tensor(smoothing, [options.Patch, options.Patch]);
        return Losses.Restoration(final ? counts - noise + smooth.matmul(noise).matmul(smooth) : counts - noise, truth, ones_like(truth));
    }
}

using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The potential as a score denoiser of counts: as <see cref="PhotonDenoiser"/> applies it, but to noise whose tails are not
/// drawn in, or, to start a prior from, on Shannon's noise.
/// </summary>
internal sealed class PhotonStage(Func<Random, NoisyFrame> observe, TrainingOptions options) : IStage
{
    // Read noise can take n + 1 to zero and below.
    private const float LeastLevel = 0.25f;

    private readonly float[] smoothing = LocalMean.Matrix(options.Patch);

    public Tensor Loss(TorchNetwork network, Random random)
    {
        bool final = options.Recipe is Recipe.ScienceDenoise or Recipe.ScienceStack;

        // A volume has many times the planes of the patches that start its prior.
        int batch = options.Recipe == Recipe.ScienceVolume ? 4 * options.Batch : options.Batch;
        NoisyFrame[] frames = [.. Enumerable.Range(0, batch).Select(_ => observe(random))];
        Tensor counts = frames.Batch(options.Patch, frame => frame.Counts), truth = frames.Batch(options.Patch, frame => frame.Truth);
        Tensor root = (counts + 1).clamp_min(LeastLevel).sqrt();
        Tensor noise = root * network.Gradient(root * 2), smooth = tensor(smoothing, [options.Patch, options.Patch]);
        Tensor estimate = final ? counts - noise + smooth.matmul(noise).matmul(smooth) : counts - noise;

        // Each plane counts alike, even beside a far brighter one.
        if (options.Recipe == Recipe.ScienceStack)
            (estimate, truth) = (estimate.reshape(-1, 1, options.Patch, options.Patch), truth.reshape(-1, 1, options.Patch, options.Patch));
        return Losses.Restoration(estimate, truth, ones_like(truth));
    }
}

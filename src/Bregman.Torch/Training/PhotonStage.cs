using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The potential as a score denoiser of counts: as <see cref="PhotonDenoiser"/> applies it or, to start a prior from, on Shannon's noise.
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
        bool alone = options.Recipe == Recipe.ScienceDenoise;
        Tensor shown = alone ? frames.Batch(options.Patch, frame => Levels(frame, keepsTails: random.Chance(0.2))) : counts;
        Tensor root = (alone ? shown : (counts + 1).clamp_min(LeastLevel)).sqrt();
        Tensor change = shown - counts - root * network.Gradient(root * 2), smooth = tensor(smoothing, [options.Patch, options.Patch]);
        Tensor estimate = final ? counts + change - smooth.matmul(change).matmul(smooth) : counts + change;
        if (alone)
            return Losses.Restoration(estimate, truth, ones_like(truth), PlaneScenes.LeastShare);

        // Each plane counts alike, even beside a far brighter one.
        if (options.Recipe == Recipe.ScienceStack)
            (estimate, truth) = (estimate.reshape(-1, 1, options.Patch, options.Patch), truth.reshape(-1, 1, options.Patch, options.Patch));
        return Losses.Restoration(estimate, truth, ones_like(truth));
    }

    private float[] Levels(NoisyFrame frame, bool keepsTails) =>
        PhotonDenoiser.Levels(new Shape(options.Patch, options.Patch), frame.Counts, 1, keepsTails);
}

using Faint.Bregman.Networks;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>The unfolded augmented Lagrangian, end to end, as <see cref="Solvers.UnfoldedAlm"/> runs it.</summary>
internal sealed class UnfoldedStage(PhotoScenes scenes, TrainingOptions options) : IStage
{
    public Tensor Loss(TorchNetwork network, Random random)
    {
        BlurredFrame[] frames = [.. Enumerable.Range(0, options.Batch).Select(_ => scenes.Blurred(random, options.Patch))];
        Tensor peak = frames.Batch(1, frame => [frame.Peak]), truth = frames.Batch(options.Patch, frame => frame.Truth);
        return scenes.Loss(Solve(network, frames, options.Patch) * peak, truth, frames.Batch(options.Patch, frame => frame.Scored), peak);
    }

    /// <summary>The scenes, with a white of 1.</summary>
    public static Tensor Solve(TorchNetwork network, BlurredFrame[] frames, int side)
    {
        int iterations = network.Header.Architecture.Unfolded;
        Tensor features = frames.Batch(1, frame => Unfolding.Features(frame.Kernel, frame.Peak)).view(frames.Length, -1);
        Tensor penalties = (features.mm(network.Weights[Unfolding.TensorName].t()) + tensor(Unfolding.Start(iterations))).exp();
        Tensor peak = frames.Batch(1, frame => [frame.Peak]), transfer = fft.rfft2(frames.Batch(side, frame => frame.WrappedKernel(side)));
        Tensor y = frames.Batch(side, frame => frame.Problem.Data.Counts) / peak, seen = frames.Batch(side, frame => frame.Problem.Data.Weights);
        Tensor floor = frames.Batch(side, frame => frame.Problem.Data.Background) / peak;
        Tensor z = frames.Batch(side, frame => frame.Problem.Start) / peak, light = z.Filter(transfer), u = zeros_like(z), w = zeros_like(z);
        for (int k = 0; k < iterations; k++)
        {
            Tensor shift = Penalty(0), rho = Penalty(1), half = (light + w + floor - seen / rho) / 2;
            Tensor v = half + (half * half + y / rho + 1e-12).sqrt() - floor;
            Tensor x = ((v - w).Filter(transfer.conj_physical()) + shift * (z - u)).Filter((transfer.abs().square() + shift).reciprocal());
            (light, z) = (x.Filter(transfer), network.Denoise(x + u, Penalty(2)));
            (u, w) = (u + x - z, w + light - v);

            Tensor Penalty(int which) => penalties.select(1, Unfolding.PerIteration * k + which).view(-1, 1, 1, 1);
        }

        return z;
    }
}

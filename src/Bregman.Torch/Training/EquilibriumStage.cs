using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Bregman.Solvers;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The potential as the prior of a finished solve. Where ∇F(z) = 0, a change of the weights moves z by −H⁻¹ times the change
/// that it makes to ∇F. So the solver that users run finds z, conjugate gradients find q = H⁻¹ ∂loss/∂z, and only
/// −⟨q, ∇F(z)⟩ is differentiated. This sees the slow modes that a few unrolled steps miss, but not which minimum a solve falls
/// into, so on its own it diverges.
/// </summary>
internal sealed class EquilibriumStage(ISceneSource scenes, TrainingOptions options, Workers workers) : IStage
{
    private static readonly FastBRed Solver = new() { Iterations = 25, Tolerance = 3e-4 }, VolumeSolver = new() { Iterations = 40, Tolerance = 2e-4 };

    public Tensor Loss(TorchNetwork network, Random random)
    {
        int side = options.Patch;
        var model = new Model(network.Header, network.Weights.ToDictionary(pair => pair.Key, pair => pair.Value.ToData()));
        BlurredFrame[] frames = [.. Enumerable.Range(0, options.Batch).Select(_ => scenes.Blurred(random, side))];
        Tensor peak = frames.Batch(1, frame => [frame.Peak]);
        float[][] roots = Each((prior, i) => Array.ConvertAll(Solve(frames[i], prior).Scene, u => 2 * MathF.Sqrt(u)));

        Tensor z = roots.Batch(side, root => root).requires_grad_(), floor = frames.Batch(side, frame => frame.Problem.Floor);
        Tensor truth = frames.Batch(side, frame => frame.Truth), scored = frames.Batch(side, frame => frame.Scored);
        Tensor loss = scenes.Loss(z * z / 4 + floor, truth, scored, peak);
        float[][] slopes = [.. autograd.grad([loss], [z])[0].ToData().Values.Chunk(roots[0].Length)];
        Tensor q = Each((prior, i) => new Sensitivity(frames[i].Problem, prior, roots[i], Strength(frames[i])).Solve(slopes[i]))
            .Batch(side, adjoint => adjoint);

        Tensor t = (z * z + floor * 4).sqrt().detach();
        Tensor slope = options.SeesNeighbours ? VolumeStage.PriorGradient(network, t, peak)
            : frames.Batch(1, frame => [Strength(frame)]) * network.Gradient(t);
        Tensor moved = -(q * z.detach() / t * slope).sum();
        return moved - moved.detach() + loss.detach();

        float[][] Each(Func<IPotential, int, float[]> work)
        {
            var results = new float[frames.Length][];
            workers.Split(frames.Length, (_, first, last) =>
            {
                var prior = new SimdPotential(model, Workers.One);
                for (int i = first; i < last; i++)
                    results[i] = work(options.SeesNeighbours ? new SlicePrior(prior, frames[i].Peak, wraps: true) : prior, i);
            });
            return results;
        }

        float Strength(BlurredFrame frame) => options.SeesNeighbours ? frame.Peak : model.StrengthUnder(frame.Kernel);

        Solution Solve(BlurredFrame frame, IPotential prior) =>
            ((options.SeesNeighbours ? VolumeSolver : Solver) with { Strength = Strength(frame) }).Solve(frame.Problem, prior, Workers.One);
    }
}

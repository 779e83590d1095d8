using Faint.Bregman.Numerics;
using Faint.Bregman.Solvers;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>The Gaussian denoiser within the iterations of pnp-pgd and pnp-bpg, so that they get the help that b-red's prior does.</summary>
internal sealed class PlugAndPlayStage(PhotoScenes scenes, TrainingOptions options) : IStage
{
    private const int Free = 6, Learned = 4, Visits = 4;
    private readonly int side = options.Patch;

    public SolvePool Pool { get; } = new(scenes, options, frame => Array.ConvertAll(frame.Problem.Start, u => Math.Min(u / frame.Peak, 1)));

    public Tensor Loss(TorchNetwork network, Random random)
    {
        RunningSolve[] solves = Pool.Take(random);
        var data = new PatchData([.. solves.Select(solve => solve.Frame)], side);
        Tensor gamma = Each(usual => Math.Pow(usual.Sigma * random.LogUniform(1, PlugAndPlaySchedule.Annealing), -2));
        Tensor tau = Each(usual => usual.Step), lift = Each(usual => usual.Damping), burg = solves.Batch(1, solve => [solve.Seed % 2]);
        Tensor x = solves.Batch(side, solve => solve.Point);
        using (no_grad())
        {
            for (int step = random.Next(Free + 1); step > 0; step--)
                Step();
        }

        for (int step = 0; step < Learned; step++)
            Step();
        Pool.Return(x, zeros_like(x), solve => solve.Visits + 1 >= Visits);
        return scenes.Loss(x * data.Peak, data.Truth, data.Scored, data.Peak);

        Tensor Each(Func<PlugAndPlaySchedule, double> select) => solves.Batch(1, solve =>
            [(float)select(solve.Seed % 2 == 1 ? PlugAndPlaySchedule.Burg(solve.Frame.Peak) : PlugAndPlaySchedule.Euclidean(solve.Frame.Peak))]);

        void Step()
        {
            Tensor move = tau * data.Slope(x * data.Peak, lift * data.Peak), lifted = x + lift;
            Tensor moved = (x - move).lerp(lifted / (1 + lifted * move).clamp_min(0.01) - lift, burg).clamp_max(PlugAndPlaySchedule.Box);
            x = network.Denoise(moved, gamma).clamp_min(LearnedDenoiser.LeastValue);
        }
    }
}

using Faint.Bregman.Solvers;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The Burg potential as the prior of the paper's two phases. To first order, both its methods move log x by −τ x ∇F, and a
/// heavy ball covers a phase's hundreds of steps in about fifteen.
/// </summary>
internal sealed class BurgStage(PhotoScenes scenes, TrainingOptions options) : IStage
{
    private const double Momentum = 0.7, Length = 0.5, LongestMove = 0.5;
    private const int Free = 3, Learned = 5, VisitsToPhase = 2;
    private readonly int side = options.Patch;

    public SolvePool Pool { get; } = new(scenes, options, frame => Array.ConvertAll(frame.Problem.Start, u => Math.Min(u / frame.Peak, 1)));

    public Tensor Loss(TorchNetwork network, Random random)
    {
        RunningSolve[] solves = Pool.Take(random);
        var data = new PatchData([.. solves.Select(solve => solve.Frame)], side);
        Tensor gamma = ByPhase(_ => PaperSchedule.WarmUpGamma, _ => PaperSchedule.Gamma);
        Tensor lambda = ByPhase(PaperSchedule.WarmUpLambda, PaperSchedule.Lambda), tau = Length / (lambda / 3).clamp_min(1);
        Tensor x = solves.Batch(side, solve => solve.Point), velocity = solves.Batch(side, solve => solve.Velocity);
        using (no_grad())
        {
            for (int step = random.Next(Free + 1); step > 0; step--)
                Step();
        }

        for (int step = 0; step < Learned; step++)
            Step();
        Pool.Return(x, velocity, solve => solve.Visits >= 2 * VisitsToPhase - 1 && random.Next(3) > 0);
        return scenes.Loss(x * data.Peak, data.Truth, data.Scored, data.Peak);

        Tensor ByPhase(Func<double, double> warmUp, Func<double, double> then) =>
            solves.Batch(1, solve => [(float)(solve.Visits < VisitsToPhase ? warmUp : then)(solve.Frame.Peak)]);

        void Step()
        {
            Tensor gradient = lambda * data.Slope(x * data.Peak) + network.Gradient(x, gamma);
            velocity = (velocity * Momentum - tau * x * gradient).clamp(-LongestMove, LongestMove);
            x = (x * velocity.exp()).clamp(LearnedDenoiser.LeastValue, 1);
        }
    }
}

using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The second stage: the potential as the prior of b-red-fast. A potential trained only to denoise has bad minimisers, so here
/// the error is taken after a few steps down the objective.
/// </summary>
internal sealed class UnrolledStage(ISceneSource scenes, TrainingOptions options) : IStage
{
    private const double Momentum = 0.7, Renewal = 0.25;
    private readonly int side = options.Patch;

    // The steps' length caps the curvature that the prior can learn. Colour needs a stiff prior, and stars need steps that go far.
    private readonly (int Learned, int MostFree, double Data, double Prior) steps = options.Channels > 1 ? (5, 2, 1, 2) : (7, 6, 1.5, 0.5);

    public SolvePool Pool { get; } = new(scenes, options, frame => Array.ConvertAll(frame.Problem.Start, u => 2 * MathF.Sqrt(u)));

    public Tensor Loss(TorchNetwork network, Random random)
    {
        RunningSolve[] solves = Pool.Take(random);
        var data = new PatchData([.. solves.Select(solve => solve.Frame)], side);
        Tensor power = fft.rfft2(solves.Batch(side, solve => solve.Frame.WrappedKernel(side))).abs().square();
        Tensor strength = solves.Batch(1, solve => [network.Header.StrengthUnder(solve.Frame.Kernel)]);
        Tensor inverse = (power * steps.Data + strength * steps.Prior).reciprocal();
        Tensor z = solves.Batch(side, solve => solve.Point), velocity = solves.Batch(side, solve => solve.Velocity);
        using (no_grad())
        {
            for (int free = random.Next(steps.MostFree + 1); free > 0; free--)
                Step();
        }

        for (int step = 0; step < steps.Learned; step++)
            Step();
        Pool.Return(z, velocity, _ => random.Chance(Renewal));
        return scenes.Loss(z * z / 4 + data.Floor, data.Truth, data.Scored, data.Peak);

        // A heavy-ball step on the objective of RootObjective, under the same kind of preconditioner.
        void Step()
        {
            Tensor square = z * z, t = (square + data.Floor * 4).sqrt();
            Tensor gradient = z * (data.Slope(square / 4) / 2 + strength * network.Gradient(t) / t);
            Tensor level = t.detach(), scaling = ((level * level + level) / (square.detach() + level)).sqrt();
            Tensor limit = z.detach().abs() / 4 + 2;
            velocity = (velocity * Momentum - scaling * (scaling * gradient).Filter(inverse)).minimum(limit).maximum(-limit);
            z = z + velocity;
        }
    }
}

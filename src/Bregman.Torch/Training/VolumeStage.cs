using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary><see cref="UnrolledStage"/> for volumes: the error after a few steps under a <see cref="SlicePrior"/>.</summary>
internal sealed class VolumeStage(VolumeScenes scenes, TrainingOptions options) : IStage
{
    // Haze makes a solve slow, so these last longer than those of planes.
    private const double Momentum = 0.75, Renewal = 0.18, DataCurvature = 1.5, PriorCurvature = 0.9;

    // At low frequencies the prior is taken to be only this share as stiff.
    private const double LeastStiffness = 0.25;
    private const int Learned = 6, MostFree = 7;
    private static readonly long[] Axes = [1, 2, 3];

    private readonly int side = options.Patch;

    public SolvePool Pool { get; } = new(scenes, options, frame => Array.ConvertAll(frame.Problem.Start, u => 2 * MathF.Sqrt(u)));

    /// <summary>The gradient of κ times the prior, for periodic volumes [batch, z, y, x] and their focus shares κ.</summary>
    public static Tensor PriorGradient(TorchNetwork network, Tensor roots, Tensor focusShare)
    {
        Tensor scale = focusShare.sqrt(), shown = roots * scale;
        Tensor triples = stack([shown.roll(1, 1), shown, shown.roll(-1, 1)], 2);
        Tensor[] slopes = network.Gradient(triples.flatten(0, 1)).view(triples.shape).unbind(2);
        return (slopes[0].roll(-1, 1) + slopes[1] + slopes[2].roll(1, 1)) * scale;
    }

    public Tensor Loss(TorchNetwork network, Random random)
    {
        RunningSolve[] solves = Pool.Take(random);
        BlurredFrame[] frames = Array.ConvertAll(solves, solve => solve.Frame);
        Tensor counts = frames.Batch(side, frame => frame.Problem.Data.Counts), weights = frames.Batch(side, frame => frame.Problem.Data.Weights);
        Tensor floor = frames.Batch(side, frame => frame.Problem.Floor), focusShare = frames.Batch(1, frame => [frame.Peak]);
        Tensor transfer = fft.rfftn(frames.Batch(side, frame => Wrapped(frame.Kernel)), dim: Axes);
        Tensor inverse = (transfer.abs().square() * DataCurvature + focusShare * Stiffness()).reciprocal();
        Tensor z = solves.Batch(side, solve => solve.Point), velocity = solves.Batch(side, solve => solve.Velocity);
        using (no_grad())
        {
            for (int free = random.Next(MostFree + 1); free > 0; free--)
                Step();
        }

        for (int step = 0; step < Learned; step++)
            Step();
        Pool.Return(z, velocity, _ => random.Chance(Renewal));
        return scenes.Loss(z * z / 4 + floor, frames.Batch(side, frame => frame.Truth), frames.Batch(side, frame => frame.Scored), focusShare);

        void Step()
        {
            Tensor square = z * z, t = (square + floor * 4).sqrt();
            Tensor slope = Filter(weights - counts / (Filter(square / 4, transfer).clamp_min(0) + floor), transfer.conj_physical());
            Tensor gradient = z * (slope / 2 + PriorGradient(network, t, focusShare) / t);
            Tensor level = t.detach(), scaling = ((level * level + level) / (square.detach() + level)).sqrt();
            Tensor limit = z.detach().abs() / 4 + 2;
            velocity = (velocity * Momentum - scaling * Filter(scaling * gradient, inverse)).minimum(limit).maximum(-limit);
            z = z + velocity;
        }
    }

    private static Tensor Filter(Tensor volumes, Tensor transfer) => fft.irfftn(fft.rfftn(volumes, dim: Axes) * transfer, volumes.shape[1..], Axes);

    private Tensor Stiffness()
    {
        Tensor squares =
            Squares(fft.fftfreq(VolumeScenes.Slices)).view(-1, 1, 1) + Squares(fft.fftfreq(side)).view(-1, 1) + Squares(fft.rfftfreq(side));
        return (squares + LeastStiffness) / (squares + 1) * PriorCurvature;

        static Tensor Squares(Tensor frequencies) => 2 - 2 * (frequencies * Math.Tau).cos();
    }

    private float[] Wrapped(Kernel kernel)
    {
        var wrapped = new float[VolumeScenes.Slices * side * side];
        for (int slice = 0; slice < kernel.Depth; slice++)
        {
            int start = Kernel.Modulo(slice - kernel.CentreZ, VolumeScenes.Slices) * side * side;
            kernel.Wrap(side, side, (x, y, value) => wrapped[start + y * side + x] += value, slice);
        }

        return wrapped;
    }
}

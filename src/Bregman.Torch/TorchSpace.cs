using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch;

/// <summary>The vectors of b-red-fast on libtorch's device. The problem is copied there once, and only numbers come back until the end.</summary>
internal sealed class TorchSpace : IDescentSpace, IDisposable
{
    private readonly TorchSharp.DisposeScope lasting = NewDisposeScope();
    private readonly TorchPotential prior;
    private readonly TorchBlur blur;
    private readonly float strength;
    private readonly bool isVolume, inColour;
    private readonly Tensor counts, weights, background, floor, direction, inverse;
    private readonly List<(Tensor Step, Tensor Change, double Curvature)> pairs = [];
    private (Tensor Z, Tensor Slope) current, trial;

    public TorchSpace(PoissonProblem problem, Blur own, TorchPotential prior, FastBRed solver)
    {
        (this.prior, this.strength, blur, isVolume) = (prior, solver.Strength, new TorchBlur(own), own.Kernels[0].Depth > 1);
        inColour = solver.InColour;
        inverse = blur.Preconditioner(solver.StiffInDetail ? RootObjective.InDetail(strength) : new(Shift: RootObjective.PriorCurvature * strength));
        long[] data = TorchBlur.Sizes(own.Data), scene = TorchBlur.Sizes(own.Scene);
        (counts, weights, background) =
            (tensor(problem.Data.Counts, data), tensor(problem.Data.Weights, data), tensor(problem.Data.Background, data));
        (floor, direction) = (tensor(problem.Floor, scene), zeros(scene));
        float[] start = inColour ? problem.Start
            : new HeadStart(problem, Scratch(), Scratch(), Scratch(), Scratch()).Make(new float[own.Data.Length], Workers.One);
        (current, trial) = ((2 * tensor(start, scene).sqrt(), zeros(scene)), (zeros(scene), zeros(scene)));

        float[] Scratch() => new float[own.Scene.Length];
    }

    public void Dispose() => lasting.Dispose();

    public Iteration Start() => Evaluate(current);

    public (double Slope, double Residual) Aim(float tau)
    {
        using var scope = NewDisposeScope();
        Tensor gradient = current.Z * current.Slope / 2, vector = gradient.clone();
        double scale = pairs.Count == 0 ? 0.5 : pairs[^1].Curvature / Dot(Precondition(pairs[^1].Change), pairs[^1].Change);
        var shares = new double[pairs.Count];
        for (int i = pairs.Count - 1; i >= 0; i--)
            vector.add_(pairs[i].Change, -(shares[i] = Dot(pairs[i].Step, vector) / pairs[i].Curvature));
        direction.copy_(Precondition(vector) * scale);
        for (int i = 0; i < pairs.Count; i++)
            direction.add_(pairs[i].Step, shares[i] - Dot(pairs[i].Change, direction) / pairs[i].Curvature);
        Tensor x = current.Slope * -tau;
        return (Dot(gradient, direction), Dot(current.Z.square() / 4, (x * x * (0.5 + 0.8 * x.clamp_min(0))).clamp_max(8.4)));
    }

    public Iteration TryAlong(float length) => Try(() => current.Z - direction * length);

    public Iteration TryBRed(float tau) => Try(() => current.Z * (current.Slope * (-tau / 2)).clamp_max(1).exp());

    public double Accept()
    {
        using var scope = NewDisposeScope();
        Tensor step = trial.Z - current.Z, change = (trial.Z * trial.Slope - current.Z * current.Slope) / 2;
        if (pairs.Count == IDescentSpace.Memory)
            DropOldest();
        if (Dot(step, change) is > 0 and var curvature)
            pairs.Add((step.MoveToOtherDisposeScope(lasting), change.MoveToOtherDisposeScope(lasting), curvature));
        (current, trial) = (trial, current);
        Tensor scene = current.Z.square() / 4;
        return Sum((scene - trial.Z.square() / 4).square()) / Sum(scene + (scene * IDescentSpace.Uncertainty).square() + floor);
    }

    public void Forget()
    {
        while (pairs.Count > 0)
            DropOldest();
    }

    public float[] Scene()
    {
        using var scope = NewDisposeScope();
        return (current.Z.square() / 4).ToData().Values;
    }

    private static double Sum(Tensor values) => values.sum(ScalarType.Float64).item<double>();

    private static double Dot(Tensor a, Tensor b) => Sum(a * b);

    // In double, because its terms nearly cancel.
    private static Tensor Divergence(Tensor from, Tensor to)
    {
        Tensor a = from.to(ScalarType.Float64) + 1e-20, b = to.to(ScalarType.Float64) + 1e-20;
        return a * (a / b).log() - a + b;
    }

    private Iteration Try(Func<Tensor> point)
    {
        using var scope = NewDisposeScope();
        trial.Z.copy_(point());
        return Evaluate(trial) with { Divergence = Sum(Divergence(trial.Z.square() / 4, current.Z.square() / 4)) };
    }

    private Iteration Evaluate((Tensor Z, Tensor Slope) point)
    {
        using var scope = NewDisposeScope();
        Tensor scene = point.Z.square() / 4, mean = blur.Apply(scene).clamp_min(0) + background, t = 2 * (scene + floor).sqrt();
        double fit = Sum(weights * (Divergence(counts.clamp_min(0), mean) - counts.clamp_max(0) * (mean / background).log()));
        var (value, gradient) = prior.Evaluate(t.reshape(-1, prior.Model.Channels, t.shape[1], t.shape[2]));
        var (cost, slope) = (value.item<double>(), gradient.reshape(t.shape));
        if (isVolume)
        {
            long inner = t.shape[0] - 1;
            Tensor stretch = t.narrow(0, 1, inner) - t.narrow(0, 0, inner);
            (cost, slope) = (VolumePrior.Share * cost + VolumePrior.Stiffness / 2 * Dot(stretch, stretch), slope * VolumePrior.Share);
            slope.narrow(0, 1, inner).add_(stretch, VolumePrior.Stiffness);
            slope.narrow(0, 0, inner).add_(stretch, -VolumePrior.Stiffness);
        }

        point.Slope.copy_(blur.Adjoint(weights * (mean - counts) / mean) + slope * (2 * strength) / t);
        return new Iteration(fit, strength * cost, 0, 0);
    }

    private Tensor Precondition(Tensor vector)
    {
        Tensor square = current.Z.square(), level = square + 4 * floor, t = level.sqrt();
        Tensor scaling = ((level + t) * (level + 8) / ((square + t) * (level + 32))).sqrt();
        Tensor step = blur.Precondition(scaling * vector, inverse);
        return scaling * (inColour ? step * RootObjective.HueShare + step.mean([0], keepdim: true) * (1 - RootObjective.HueShare) : step);
    }

    private void DropOldest()
    {
        pairs[0].Step.Dispose();
        pairs[0].Change.Dispose();
        pairs.RemoveAt(0);
    }
}

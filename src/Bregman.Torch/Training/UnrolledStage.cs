using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// The second stage: the potential as the prior of a solve. A potential trained only to denoise has bad minimisers, so here
/// the error is taken after a few steps down the objective. Solves wait in a pool between visits, which shows the network
/// late iterates at the cost of early ones.
/// </summary>
internal sealed class UnrolledStage(ISceneSource scenes, TrainingOptions options) : IStage
{
    private const int PoolSize = 64;
    private const double Momentum = 0.7, Renewal = 0.25;
    private readonly Solve?[] pool = new Solve?[Math.Max(PoolSize, options.Batch)];
    private readonly int side = options.Patch;

    // The steps' length caps the curvature that the prior can learn. Colour needs a stiff prior, and stars need steps that go far.
    private readonly (int Learned, int MostFree, double Data, double Prior) steps = options.Channels > 1 ? (5, 2, 1, 2) : (7, 6, 1.5, 0.5);

    public Tensor Loss(TorchNetwork network, Random random)
    {
        int[] slots = [.. Enumerable.Range(0, pool.Length).OrderBy(_ => random.Next()).Take(options.Batch)];
        Solve[] solves = [.. slots.Select(slot => pool[slot] ??= Begin(random.Next()))];
        var batch = new Problems(solves, side, steps.Data, steps.Prior);
        Tensor z = solves.Batch(side, solve => solve.Z), velocity = solves.Batch(side, solve => solve.Velocity);
        using (no_grad())
        {
            for (int free = random.Next(steps.MostFree + 1); free > 0; free--)
                (z, velocity) = Step(network, batch, z, velocity);
        }

        for (int step = 0; step < steps.Learned; step++)
            (z, velocity) = Step(network, batch, z, velocity);

        for (int i = 0; i < slots.Length; i++)
        {
            Solve moved = solves[i] with { Z = z[i].ToData().Values, Velocity = velocity[i].ToData().Values };
            pool[slots[i]] = random.Chance(Renewal) || !moved.Z.All(float.IsFinite) ? null : moved;
        }

        Tensor truth = solves.Batch(side, solve => solve.Frame.Truth), scored = solves.Batch(side, solve => solve.Frame.Scored);
        return scenes.Loss(z * z / 4 + batch.Floor, truth, scored, solves.Batch(1, solve => [solve.Frame.Peak]));
    }

    /// <summary>The pool for a checkpoint. A problem is stored as the seed that makes it again.</summary>
    public IEnumerable<(string Name, TensorData Value)> Save() => pool.SelectMany((solve, slot) => solve is null
        ? []
        : new[] { ($"pool/{slot}/{solve.Seed}", new TensorData([2, solve.Z.Length], [.. solve.Z, .. solve.Velocity])) });

    public void Restore(IReadOnlyDictionary<string, TensorData> saved)
    {
        foreach (var (name, state) in saved)
        {
            if (name.Split('/') is ["pool", var slotText, var seedText] && int.TryParse(slotText, out int slot)
                && int.TryParse(seedText, out int seed))
                pool[slot] = Begin(seed) with { Z = state.Values[..state.Shape[1]], Velocity = state.Values[state.Shape[1]..] };
        }
    }

    // A heavy-ball step on the objective of RootObjective, under the same kind of preconditioner.
    private static (Tensor Z, Tensor Velocity) Step(TorchNetwork network, Problems batch, Tensor z, Tensor velocity)
    {
        Tensor square = z * z, t = (square + batch.Floor * 4).sqrt();
        Tensor mean = (square / 4).Filter(batch.Transfer).clamp_min(0) + batch.Floor;
        Tensor gradient = z * ((batch.Weights - batch.Counts / mean).Filter(batch.Adjoint) / 2 + network.Gradient(t) / t);

        Tensor level = t.detach(), scaling = ((level * level + level) / (square.detach() + level)).sqrt();
        Tensor limit = z.detach().abs() / 4 + 2;
        velocity = (velocity * Momentum - scaling * (scaling * gradient).Filter(batch.Inverse)).minimum(limit).maximum(-limit);
        return (z + velocity, velocity);
    }

    private Solve Begin(int seed)
    {
        BlurredFrame frame = scenes.Blurred(Draws.Stream(seed), side);
        float[] z = Array.ConvertAll(frame.Problem.Start, u => 2 * MathF.Sqrt(u));
        return new Solve(seed, frame, frame.WrappedKernel(side), z, new float[z.Length]);
    }

    private sealed record Solve(int Seed, BlurredFrame Frame, float[] Kernel, float[] Z, float[] Velocity);

    private sealed class Problems
    {
        public Problems(Solve[] solves, int side, double dataStiffness, double priorStiffness)
        {
            Counts = solves.Batch(side, solve => solve.Frame.Problem.Data.Counts);
            Weights = solves.Batch(side, solve => solve.Frame.Problem.Data.Weights);
            Floor = solves.Batch(side, solve => solve.Frame.Problem.Floor);
            Transfer = fft.rfft2(solves.Batch(side, solve => solve.Kernel));
            Adjoint = Transfer.conj_physical();
            Inverse = (Transfer.abs().square() * dataStiffness + priorStiffness).reciprocal();
        }

        public Tensor Counts { get; }

        public Tensor Weights { get; }

        public Tensor Floor { get; }

        public Tensor Transfer { get; }

        public Tensor Adjoint { get; }

        public Tensor Inverse { get; }
    }
}

using Faint.Bregman.Models;
using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Scenes;

namespace Faint.Bregman.Torch.Training;

/// <summary>A solve that is under way: its point and velocity, in its stage's own variables, after some visits.</summary>
internal sealed record RunningSolve(int Seed, BlurredFrame Frame, float[] Point, float[] Velocity, int Visits);

/// <summary>Solves that wait between training steps, which shows the network late iterates at the cost of early ones.</summary>
internal sealed class SolvePool(ISceneSource scenes, TrainingOptions options, Func<BlurredFrame, float[]> start)
{
    private readonly RunningSolve?[] pool = new RunningSolve?[Math.Max(64, options.Batch)];
    private int[] taken = [];

    public RunningSolve[] Take(Random random)
    {
        taken = [.. Enumerable.Range(0, pool.Length).OrderBy(_ => random.Next()).Take(options.Batch)];
        return [.. taken.Select(slot => pool[slot] ??= Begin(random.Next()))];
    }

    /// <summary>Returns the solves that were last taken, moved on, and drops those that are over.</summary>
    public void Return(Tensor points, Tensor velocities, Func<RunningSolve, bool> isOver)
    {
        foreach (var (i, slot) in taken.Index())
        {
            RunningSolve moved = pool[slot]! with { Point = points[i].ToData().Values, Velocity = velocities[i].ToData().Values };
            pool[slot] = isOver(moved) || !moved.Point.All(float.IsFinite) ? null : moved with { Visits = moved.Visits + 1 };
        }
    }

    /// <summary>For a checkpoint. A problem is stored as the seed that makes it again.</summary>
    public IEnumerable<(string Name, TensorData Value)> Save() => pool.SelectMany((solve, slot) => solve is null
        ? []
        : new[] { ($"pool/{slot}/{solve.Seed}/{solve.Visits}", new TensorData([2, solve.Point.Length], [.. solve.Point, .. solve.Velocity])) });

    public void Restore(IReadOnlyDictionary<string, TensorData> saved)
    {
        foreach (var (name, state) in saved)
        {
            if (name.Split('/') is ["pool", var slotText, var seedText, var visitsText] && int.TryParse(slotText, out int slot)
                && int.TryParse(seedText, out int seed) && int.TryParse(visitsText, out int visits))
                pool[slot] = Begin(seed) with { Point = state.Values[..state.Shape[1]], Velocity = state.Values[state.Shape[1]..], Visits = visits };
        }
    }

    private RunningSolve Begin(int seed)
    {
        BlurredFrame frame = scenes.Blurred(Draws.Stream(seed), options.Patch);
        return new RunningSolve(seed, frame, start(frame), new float[frame.Truth.Length], 0);
    }
}

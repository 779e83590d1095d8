using System.Numerics;
using System.Runtime.CompilerServices;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman.Solvers;

/// <summary>
/// Where b-red-fast starts. Bright sources take the most iterations, and depend least on the prior. So a few Richardson-Lucy steps with
/// momentum, which need no network, sharpen them first. Each pixel takes about as many as its signal-to-noise ratio.
/// </summary>
internal sealed class HeadStart(PoissonProblem problem, float[] scene, float[] velocity, float[] slope, float[] cover)
{
    // With the stars in a layer of their own, more steps would only raise the noise for the prior to remove.
    private const int Steps = 8, StarlessSteps = 2;
    private const float Momentum = 0.7f, LongestMove = 0.5f, LeastShare = 0.1f;

    /// <summary>Returns the scene, sharpened. Every array is overwritten.</summary>
    public float[] Make(float[] light, Workers workers)
    {
        problem.Start.CopyTo(scene, 0);
        Array.Clear(velocity);
        problem.Operator.Adjoint(problem.Data.Weights, cover);
        for (int step = 1; step <= (problem.Points is { IsInScene: false } ? StarlessSteps : Steps); step++)
        {
            scene.CopyTo(slope, 0);
            problem.Shine(slope, new float[problem.Points?.Length ?? 0], light);
            problem.Data.Evaluate(light, workers);
            problem.Operator.Adjoint(light, slope);
            workers.EachChunk(scene.Length, (start, count) => Move(step, start, count));
        }

        return scene;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(int step, int start, int count)
    {
        for (int i = start; i < start + count; i += Lanes)
        {
            Vector<float> first = problem.Start.At(i), squaredRatio = first * (first / (first + problem.Floor.At(i)));
            Vector<float> move = velocity.At(i) * Momentum - slope.At(i) / Vector.Max(cover.At(i), Vector<float>.One);
            move = Vector.Clamp(move * squaredRatio / (squaredRatio + All(2 * step * step)), All(-LongestMove), All(LongestMove));
            velocity.Put(i, move);
            scene.Put(i, Vector.Max(scene.At(i) * (Vector<float>.One + move), first * LeastShare));
        }
    }
}

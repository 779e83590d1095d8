using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Solvers;

/// <summary>The unknowns of b-red-fast, with the objective's slope there.</summary>
internal sealed class Iterate(PoissonProblem problem)
{
    /// <summary>z = 2√u, with ∂F/∂u.</summary>
    public Unknowns Scene { get; } = new(problem.Start.Length, areRoots: true);

    public Unknowns Points { get; } = new(problem.Points?.Length ?? 0, areRoots: false);

    public Unknowns this[int layer] => layer == 0 ? Scene : Points;
}

/// <summary>One layer's unknowns.</summary>
internal sealed class Unknowns(int length, bool areRoots)
{
    public float[] Values { get; } = new float[length];

    public float[] Slope { get; } = new float[length];

    /// <summary>By the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Gradient(int i) => areRoots ? Values.At(i) * Slope.At(i) * 0.5f : Slope.At(i);
}

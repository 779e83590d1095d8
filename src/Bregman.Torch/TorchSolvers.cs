using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch;

/// <summary>Solvers that keep all their vectors on libtorch's device.</summary>
public static class TorchSolvers
{
    /// <summary>Solves a deblurring problem. With a kernel that has depth, the prior is that of <see cref="VolumePrior"/>.</summary>
    public static Solution SolveOnDevice(this FastBRed solver, PoissonProblem problem, TorchPotential prior, Watcher? watcher = null)
    {
        using var held = Finalizers.Hold();
        using var space = new TorchSpace(problem, prior, solver.Strength, solver.InColour);
        return solver.Solve(space, watcher);
    }
}

using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Bregman.Torch;

/// <summary>Solvers that keep all their vectors on libtorch's device.</summary>
public static class TorchSolvers
{
    /// <summary>
    /// Solves a deblurring problem. With a kernel that has depth, the prior is that of <see cref="VolumePrior"/>. For any operator but a
    /// plain blur, and with points, only the prior runs on the device.
    /// </summary>
    public static Solution SolveOnDevice(this FastBRed solver, PoissonProblem problem, TorchPotential prior, Watcher? watcher = null)
    {
        if (problem is not { Operator: Blur blur, Points: null, Whitening: null })
        {
            bool isVolume = problem.Operator is IFrameOperator { Psf.Depth: > 1 };
            return solver.Solve(problem, isVolume ? new VolumePrior(prior) : prior, prior.Workers, watcher);
        }

        return LibTorch.Run(() =>
        {
            using var space = new TorchSpace(problem, blur, prior, solver);
            return solver.Solve(space, watcher);
        });
    }
}

using Faint.Bregman;
using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.Baselines;

[Contribution("alm", "Deblurs with an augmented Lagrangian that was unfolded and trained end to end, and minimises nothing.")]
internal sealed class Alm : Filter
{
    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The count of the scene's white. Estimated when absent.", Unit = "photons", Min = 0.01, Max = 1e12)]
    public double? Peak { get; set; }

    [Parameter("The trained network and its penalties.", IsPath = true, Forms = [Models.Alm])]
    public string Model { get; set; } = Models.Alm;

    public override Frame Apply(Frame input, FilterContext context)
    {
        Network network = Models.Start(Model, Models.Alm, context);
        Restoration restoration = Problem.Prepare(input, context, inColour: true, IterationGarbage.BytesPerValue);
        double peak = restoration.Peak(Peak);
        return restoration.Solve((problem, watcher) => UnfoldedAlm.Solve(
            problem, problem.Psf, peak, network, restoration.Workers, IterationGarbage.Freed(watcher, problem.Operator.Scene, context)));
    }
}

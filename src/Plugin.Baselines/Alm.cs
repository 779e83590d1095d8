using Faint.Bregman;
using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.Baselines;

[Contribution("alm", "Deblurs with an augmented Lagrangian method that was unfolded and trained end to end. It minimises no objective.",
    Keywords = ["deconvolve", "deconvolution"], Example = "frame.fits --psf gaussian:3 -o sharp.fits", Category = Categories.Baselines)]
internal sealed class Alm : Filter
{
    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The photon count of the scene's white. It is estimated by default.", Unit = "photons", Min = 0.01, Max = 1e12)]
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

using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.Baselines;

[Contribution("richardson-lucy", "Deblurs with Richardson-Lucy, which has no prior and amplifies the noise with each iteration.",
    Keywords = ["deconvolve", "deconvolution", "rl", "mlem"], Example = "frame.fits --psf gaussian:3 -o sharp.fits", Category = Categories.Baselines)]
internal sealed class RichardsonLucyFilter : Filter
{
    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The greatest number of iterations. More give a sharper and noisier result.", Min = 1, Max = 100_000)]
    public int Iterations { get; set; } = 30;

    [Parameter("Stops once an iteration lowers the objective by less than this fraction. 0 runs all the iterations.", Min = 0, Max = 1)]
    public double Tolerance { get; set; }

    public override Frame Apply(Frame input, FilterContext context)
    {
        var solver = new RichardsonLucy { Iterations = Iterations, Tolerance = Tolerance };
        Restoration restoration = Problem.Prepare(input, context);
        return restoration.Solve((problem, watcher) => solver.Solve(problem, restoration.Workers, watcher));
    }
}

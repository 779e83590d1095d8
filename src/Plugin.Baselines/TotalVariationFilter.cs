using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.Baselines;

[Contribution("tv", "Deblurs with total variation as the prior, which needs no training but flattens texture.",
    Keywords = ["deconvolve", "deconvolution"], Example = "frame.fits --psf gaussian:3 -o sharp.fits", Category = Categories.Baselines)]
internal sealed class TotalVariationFilter : Filter
{
    // The weight at a peak of 40 and its power of the peak, and the knee for a white of 1.
    private const double Weight = 0.1, Power = -0.5, Knee = 0.004;

    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The photon count of the scene's white, which sets the weight. It is estimated by default.", Unit = "photons", Min = 0.01, Max = 1e12)]
    public double? Peak { get; set; }

    [Parameter("Multiplies the weight: 1 is the usual one for the peak, and more is flatter.", Min = 0.01, Max = 100)]
    public double Strength { get; set; } = 1;

    [Parameter("The greatest number of iterations.", Min = 1, Max = 100_000)]
    public int Iterations { get; set; } = 300;

    [Parameter("Stops once an iteration lowers the objective by less than this fraction. 0 runs all the iterations.", Min = 0, Max = 1)]
    public double Tolerance { get; set; } = 1e-5;

    public override Frame Apply(Frame input, FilterContext context)
    {
        Restoration restoration = Problem.Prepare(input, context, inColour: input.Info.IsColour);
        double peak = restoration.Peak(Peak), weight = Strength * Weight * Math.Pow(peak / 40, Power) / (input.Info.IsColour ? 1 : Math.Sqrt(3));
        var prior = new TotalVariation((float)weight, (float)(Knee * peak), restoration.IsVolume);
        var solver = new FastBRed { Iterations = Iterations, Tolerance = Tolerance };
        return restoration.Solve((problem, watcher) => solver.Solve(problem, prior, restoration.Workers, watcher));
    }
}

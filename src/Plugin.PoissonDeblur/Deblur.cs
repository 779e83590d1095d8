using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.PoissonDeblur;

internal enum Method
{
    BRedFast,
}

[Contribution("deblur", "Deblurs and denoises under the Poisson noise model, with a learned prior and an objective that always falls.")]
internal sealed class Deblur : Filter
{
    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The solver.")]
    public Method Method { get; set; }

    [Parameter("Multiplies the prior's weight: 1 is the trained value, and more is smoother.", Min = 0.01, Max = 100)]
    public double Strength { get; set; } = 1;

    [Parameter("The most iterations.", Min = 1, Max = 100_000)]
    public int Iterations { get; set; } = FastBRed.DefaultIterations;

    [Parameter("Stop once an iteration lowers the objective by less than this share. 0 runs to the cap.", Min = 0, Max = 1)]
    public double Tolerance { get; set; } = FastBRed.DefaultTolerance;

    [ParameterGroup]
    public NetworkOptions Network { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        var workers = new Workers(context.Threads, context.Cancellation);
        IPotential prior = Network.Load(ModelPurpose.Deblur, workers, context);
        var solver = new FastBRed { Strength = (float)Strength, Iterations = Iterations, Tolerance = Tolerance };
        return Problem.Apply(input, context, (problem, progress) => solver.Solve(problem, prior, workers, progress));
    }
}

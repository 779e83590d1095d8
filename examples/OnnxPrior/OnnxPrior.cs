using System.Security.Cryptography;
using Faint.Bregman;
using Faint.Bregman.Solvers;
using Faint.Imaging;

namespace Faint.OnnxPrior;

/// <summary>A plugin with a solver and a prior of its own. The PSF, the camera, the sky, the masks, the tiles and the report are faint's.</summary>
[Contribution("pnp-onnx", "Deblurs with Richardson-Lucy steps and an ONNX denoiser as the prior, with no guarantee that it converges.")]
internal sealed class OnnxPrior : Filter
{
    private const string Tiny = "tiny";

    // Three layers of 64 feature maps, which the tiles must leave room for.
    private const int NetworkBytesPerPixel = 3 * 64 * sizeof(float);

    [ParameterGroup]
    public Deconvolution Problem { get; } = new();

    [Parameter("The ONNX file of a network that removes Gaussian noise from a grey image.", IsPath = true, Forms = [Tiny])]
    public string Network { get; set; } = Tiny;

    [Parameter("The standard deviation of the noise that the network was trained to remove.", Min = 1e-6, Max = 1e6)]
    public double Sigma { get; set; } = 0.1;

    [Parameter("The share of the network's correction that each iteration takes. More is smoother.", Min = 0, Max = 1)]
    public double Strength { get; set; } = 0.3;

    [Parameter("The number of iterations.", Min = 1, Max = 100_000, Advanced = true)]
    public int Iterations { get; set; } = 60;

    public override Frame Apply(Frame input, FilterContext context)
    {
        // The host records the digest of a file that a parameter names, but knows nothing of one that the plugin brings.
        bool isBundled = Network.Equals(Tiny, StringComparison.OrdinalIgnoreCase);
        string path = isBundled ? Path.Combine(Path.GetDirectoryName(typeof(OnnxPrior).Assembly.Location)!, "tiny.onnx") : Network;
        var denoiser = new OnnxDenoiser(path, context.Threads);
        if (isBundled)
            context.DependsOn("network", Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))));
        Restoration restoration = Problem.Prepare(input, context, extraBytes: NetworkBytesPerPixel);
        return restoration.Solve((problem, watcher) => Solve(problem, denoiser, restoration.Workers, watcher));
    }

    // In t = 2√counts photon noise has a standard deviation of 1, and a Richardson-Lucy step is a gradient step of length 1.
    // So one Gaussian denoiser suits every brightness, once t is scaled by the σ that it was trained on.
    private Solution Solve(PoissonProblem problem, OnnxDenoiser denoiser, Workers workers, Watcher watcher)
    {
        float[] scene = [.. problem.Start], light = new float[problem.Data.Counts.Length];
        float[] cover = new float[scene.Length], slope = new float[scene.Length], roots = new float[scene.Length];
        problem.Operator.Adjoint(problem.Data.Weights, cover);
        Evaluate();
        List<Iteration> history = [];
        while (history.Count < Iterations)
        {
            problem.Operator.Adjoint(light, slope);
            for (int i = 0; i < scene.Length; i++)
            {
                // A pixel whose light is hardly seen, as under a mask, is left to the prior.
                float factor = Math.Max(1 - slope[i] / Math.Max(cover[i], 1e-3f), 0);
                roots[i] = (float)(Sigma * 2 * Math.Sqrt(scene[i] * factor + problem.Floor[i]));
            }

            float[] denoised = denoiser.Apply(problem.Operator.Scene, roots, workers.Cancellation);
            for (int i = 0; i < scene.Length; i++)
            {
                // A pixel at zero could never leave it.
                double root = Math.Max(double.Lerp(roots[i], denoised[i], Strength), 0) / (2 * Sigma);
                scene[i] = (float)Math.Max(root * root - problem.Floor[i], 1e-3);
            }

            history.Add(new Iteration(Evaluate(), PriorTerm: 0, Step: 1, Divergence: double.NaN));
            watcher((double)history.Count / Iterations, history[^1], () => scene);
        }

        return new Solution(scene, history, history.Count, StopReason.Iterations);

        // Returns the Poisson term, and leaves its derivative, weight × (1 − count / mean), in place of the light.
        double Evaluate()
        {
            problem.Operator.Apply(scene, light);
            return problem.Data.Evaluate(light, workers);
        }
    }
}

using Faint.Bregman.Geometries;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class PaperTests
{
    private static readonly Shape Four = new(4, 1);

    [TestMethod]
    [DataRow("euclidean")]
    [DataRow("burg")]
    [DataRow("shannon")]
    public void TheBRedStepSolvesItsSubproblemInTheBox(string name)
    {
        const double Box = 0.9, Lambda = 2;
        Geometry geometry = Geometry.Named(name);
        var problem = new PoissonProblem(new Identity(), new PoissonTerm([0, 3, 40, 9], [1, 1, 1, 1]), new float[4], [4, 2, 8, 5]);
        var solver = new BRed { Geometry = geometry, Peak = 10, Box = Box, Phases = [new Phase(1, 1, 50, Lambda)] };
        Solution solution = solver.Solve(problem, _ => new Chain(), Workers.One);

        float[] x = [0.4f, 0.2f, 0.8f, 0.5f], prior = new float[4];
        new Chain().Evaluate(Four, x, prior);
        Assert.AreEqual(10 * Box, solution.Scene[2], 1e-5, "The case should reach the top of the box.");
        for (int i = 0; i < x.Length; i++)
        {
            double slope = Lambda * (1 - problem.Data.Counts[i] / (10 * x[i] + 1)) + prior[i], tau = solution.Iterations[0].Step;
            double best = Enumerable.Range(1, 90_000).Select(k => k / 1e5).MinBy(p => slope * p + geometry.Divergence(p, x[i]) / tau);
            Assert.AreEqual(best, solution.Scene[i] / 10, 2e-5);
        }
    }

    [TestMethod]
    [DataRow("euclidean")]
    [DataRow("burg")]
    [DataRow("shannon")]
    public void TheDenoiserIsTheBregmanProximalPointOfPhi(string name)
    {
        var solver = new BPnP { Geometry = Geometry.Named(name), Peak = 1, Phases = [] };
        float[] y = [0.3f, 0.7f, 0.5f, 0.2f];
        Assert.IsLessThan(1, new Convexity(solver.Geometry, new Chain(), Four, y, 25).Worst(new Random(1), 30));

        // φ is known on the denoiser's range, so the rivals are the denoised copies of other points.
        double own = Cost(y);
        for (int seed = 0; seed < 200; seed++)
        {
            float[] other = [.. y.Zip(Scenes.Uniform(4, seed, -1, 1), (value, move) => value + move * (seed % 2 == 0 ? 0.01f : 0.15f))];
            Assert.IsGreaterThan(own, Cost(other));
        }

        double Cost(float[] z)
        {
            var (x, phi) = solver.Denoise(new Chain(), Four, z, 0.8, Workers.One);
            return phi + solver.Geometry.Divergence(x, y, Workers.One);
        }
    }

    [TestMethod]
    [DataRow("euclidean")]
    [DataRow("burg")]
    [DataRow("shannon")]
    public void TheExactScoreGivesThePosteriorMean(string name)
    {
        var prior = new ThreeLevels(Geometry.Named(name), 20);
        float[] y = [0.15f, 0.33f, 0.6f, 1.1f];
        Assert.IsLessThan(1e-5, Measures.Furthest(Array.ConvertAll(y, prior.PosteriorMean), new ScoreDenoiser(prior.Geometry, prior).Apply(Four, y)));
    }

    [TestMethod]
    public void TheConvexityCheckFindsTheStiffestDirection()
    {
        // The chain's Hessian is a path's Laplacian, whose greatest eigenvalue on four points is 2 + √2.
        var check = new Convexity(Geometry.Euclidean, new Chain(2), Four, [0.3f, 0.7f, 0.5f, 0.2f], 25);
        Assert.AreEqual(0, check.Ratio([1, 1, 1, 1]), 1e-3);
        Assert.AreEqual(2 * (2 + Math.Sqrt(2)), check.Worst(new Random(1), 40), 1e-2);
    }

    [TestMethod]
    [DataRow("euclidean")]
    [DataRow("burg")]
    [DataRow("shannon")]
    public void BothDescendInAnyGeometryAndWithAnyOperator(string name)
    {
        var problem = new PoissonProblem(new Identity(), new PoissonTerm([2, 3, 7, 9], [1, 1, 1, 1]), new float[4], [9, 9, 1, 1]);
        Phase[] phases = [new(400, 1, 50, 30)];
        Solution red = new BRed { Geometry = Geometry.Named(name), Peak = 10, Phases = phases }.Solve(problem, _ => new Chain(), Workers.One);
        Solution pnp = new BPnP { Geometry = Geometry.Named(name), Peak = 10, Phases = phases }.Solve(problem, _ => new Chain(), Workers.One);
        Measures.NeverRises(red.Objective);
        Measures.NeverRises(pnp.Objective);
        Assert.IsLessThan(0.1, Measures.Furthest([1, 2, 6, 8], red.Scene));
        Assert.IsLessThan(30, pnp.Iterations[^1].Step, "So large a λ has to be lowered.");
    }

    private sealed class Identity : ILinearOperator
    {
        public Shape Scene => Four;

        public Shape Data => Four;

        public void Apply(float[] scene, float[] data) => scene.CopyTo(data, 0);

        public void Adjoint(float[] data, float[] scene) => data.CopyTo(scene, 0);
    }

    /// <summary>Springs between neighbours: small and convex.</summary>
    private sealed class Chain(float stiffness = 0.2f) : IPotential
    {
        public double Evaluate(Shape shape, float[] image, float[] gradient)
        {
            for (int i = 0; i < image.Length; i++)
                gradient[i] = stiffness * (2 * image[i] - image[Math.Max(i - 1, 0)] - image[Math.Min(i + 1, image.Length - 1)]);
            return image.Zip(image[1..], (a, b) => stiffness * Math.Pow((double)a - b, 2) / 2).Sum();
        }
    }

    /// <summary>A prior of three values, with g = −log p(y) / γ for p(y) = Σ weight · exp(−γ D(x, y)).</summary>
    private sealed record ThreeLevels(Geometry Geometry, double Gamma) : IPotential
    {
        private static readonly (double X, double Weight)[] Levels = [(0.2, 0.5), (0.45, 0.2), (0.9, 0.3)];

        public float PosteriorMean(float y) => (float)(Sum(y, x => x) / Sum(y, _ => 1));

        public double Evaluate(Shape shape, float[] image, float[] gradient)
        {
            for (int i = 0; i < image.Length; i++)
                gradient[i] = (float)((Potential(image[i] + 1e-6) - Potential(image[i] - 1e-6)) / 2e-6);
            return image.Sum(y => Potential(y));
        }

        private double Potential(double y) => -Math.Log(Sum(y, _ => 1)) / Gamma;

        private double Sum(double y, Func<double, double> value) =>
            Levels.Sum(level => value(level.X) * level.Weight * Math.Exp(-Gamma * Geometry.Divergence(level.X, y)));
    }
}

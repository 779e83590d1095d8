using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;

namespace Faint.Tests.Mathematics;

[TestClass]
public sealed class NoiseTests
{
    private const int Count = 100_000;

    [TestMethod]
    [DataRow(0.2)]
    [DataRow(7.0)]
    [DataRow(45.0)]
    [DataRow(3e6)]
    [DataRow(5e9)]
    public void PhotonsHaveEqualMeanAndVariance(double mean) => CheckMoments(random => random.Photons(mean), mean, mean);

    [TestMethod]
    [DataRow(0.3, 25.0)]
    [DataRow(2.0, 200.0)]
    public void BregmanNoiseHasItsMoments(double x, double gamma)
    {
        CheckMoments(random => Geometry.Euclidean.Sample(random, x, gamma), x, 1 / gamma);
        double burg = gamma * x / (gamma - 2);
        CheckMoments(random => Geometry.Burg.Sample(random, x, gamma), burg, burg * burg / (gamma - 3));
        CheckMoments(random => Geometry.Shannon.Sample(random, x, gamma), x + 1 / gamma, (x + 1 / gamma) / gamma);
    }

    [TestMethod]
    public void AStepMinimisesItsBregmanSubproblem()
    {
        foreach (Geometry geometry in new[] { Geometry.Euclidean, Geometry.Burg, Geometry.Shannon })
        {
            foreach (var (x, slope) in new[] { (0.4, 0.9), (1.5, -0.3), (0.02, 6) })
            {
                double best = geometry.Descend(x, slope);
                foreach (double factor in new[] { 0.5, 0.999, 1.001, 2 })
                    Assert.IsLessThan(Cost(best * factor), Cost(best), geometry.Name);

                double Cost(double p) => slope * p + geometry.Divergence(p, x);
            }
        }
    }

    private static void CheckMoments(Func<Random, double> draw, double mean, double variance)
    {
        Random random = Draws.Stream(11);
        double[] errors = [.. Enumerable.Range(0, Count).Select(_ => draw(random) - mean)];
        Assert.AreEqual(0, errors.Average(), 4 * Math.Sqrt(variance / Count));
        Assert.AreEqual(1, errors.Average(error => error * error) / variance, 0.03);
    }
}

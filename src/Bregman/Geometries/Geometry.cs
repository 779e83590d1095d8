using Faint.Bregman.Numerics;
using MathNet.Numerics.Distributions;

namespace Faint.Bregman.Geometries;

/// <summary>A Legendre function h of one pixel. It sets how distance is measured, how a step is taken, and a kind of noise.</summary>
public abstract class Geometry
{
    /// <summary>h = ½x². Its noise is Gaussian, with variance 1/γ.</summary>
    public static Geometry Euclidean { get; } = new EuclideanGeometry();

    /// <summary>h = −log x. Its noise is inverse gamma, with shape γ − 1 and scale γx.</summary>
    public static Geometry Burg { get; } = new BurgGeometry();

    /// <summary>h = x log x − x. Its noise is gamma, with shape γx + 1 and rate γ.</summary>
    public static Geometry Shannon { get; } = new ShannonGeometry();

    /// <summary>The name in model files.</summary>
    public abstract string Name { get; }

    /// <summary>D(x, y) = h(x) − h(y) − h′(y)(x − y).</summary>
    public abstract double Divergence(double x, double y);

    /// <summary>1 / h″(x).</summary>
    public abstract double InverseCurvature(double x);

    /// <summary>The point p that minimises slope · p + D(p, x), or infinity where there is none.</summary>
    public abstract double Descend(double x, double slope);

    /// <summary>Draws y with a density proportional to exp(−γ D(x, y)).</summary>
    public abstract double Sample(Random random, double x, double gamma);

    /// <summary>The derivative of <see cref="InverseCurvature"/>.</summary>
    public abstract double InverseCurvatureSlope(double x);

    internal static Geometry Named(string name) => new[] { Euclidean, Burg, Shannon }.Single(geometry => geometry.Name == name);

    internal double Divergence(float[] x, float[] y, Workers workers) => workers.Sum(x.Length, (start, count) =>
    {
        double sum = 0;
        for (int i = start; i < start + count; i++)
            sum += Divergence(x[i], y[i]);
        return sum;
    });

    /// <summary>The point of the box that minimises step · ⟨slope, p⟩ + D(p, x). The box starts just above zero.</summary>
    internal float[] Descend(float[] x, float[] slope, double step, double box, Workers workers)
    {
        var point = new float[x.Length];
        workers.EachChunk(x.Length, (start, count) =>
        {
            for (int i = start; i < start + count; i++)
                point[i] = (float)Math.Clamp(Descend(x[i], step * slope[i]), Networks.Views.LeastValue, box);
        });
        return point;
    }

    private sealed class EuclideanGeometry : Geometry
    {
        public override string Name => "euclidean";

        public override double Divergence(double x, double y) => (x - y) * (x - y) / 2;

        public override double InverseCurvature(double x) => 1;

        public override double InverseCurvatureSlope(double x) => 0;

        public override double Descend(double x, double slope) => x - slope;

        public override double Sample(Random random, double x, double gamma) => x + random.Gaussian() / Math.Sqrt(gamma);
    }

    private sealed class BurgGeometry : Geometry
    {
        public override string Name => "burg";

        public override double Divergence(double x, double y) => x / y - Math.Log(x / y) - 1;

        public override double InverseCurvature(double x) => x * x;

        public override double InverseCurvatureSlope(double x) => 2 * x;

        public override double Descend(double x, double slope) => 1 + x * slope > 0 ? x / (1 + x * slope) : double.PositiveInfinity;

        public override double Sample(Random random, double x, double gamma) => gamma * x / Gamma.Sample(random, gamma - 1, 1);
    }

    private sealed class ShannonGeometry : Geometry
    {
        public override string Name => "shannon";

        public override double Divergence(double x, double y) => x == 0 ? y : x * Math.Log(x / y) - x + y;

        public override double InverseCurvature(double x) => x;

        public override double InverseCurvatureSlope(double x) => 1;

        public override double Descend(double x, double slope) => x * Math.Exp(-slope);

        public override double Sample(Random random, double x, double gamma) => Gamma.Sample(random, gamma * x + 1, gamma);
    }
}

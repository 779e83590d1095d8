using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>How the stars' width, ellipticity and coma change over a plane: a polynomial of the place for each.</summary>
internal sealed class ShapeField(Shape plane, int order)
{
    /// <summary>How much the shapes of true stars differ from any smooth field, as a standard deviation.</summary>
    public const double Scatter = 0.025;

    // The priors on a constant and on the other coefficients, which keep a field tame where it has no stars.
    private const double ConstantSpread = 2, Spread = 0.3;
    private readonly double[][] coefficients = [.. Enumerable.Range(0, Pose.Length).Select(_ => new double[TermCount(order)])];

    public int Order => order;

    public Shape Plane => plane;

    public static int TermCount(int order) => (order + 1) * (order + 2) / 2;

    public static double Deviation(ShapeSample sample, int part) => Math.Sqrt(Variance(sample, part));

    /// <summary>Fits the field. Also gives, for each star, what the others predict of it.</summary>
    public static (ShapeField Field, Pose[] HeldOut) Fit(Shape plane, int order, IReadOnlyList<ShapeSample> stars)
    {
        var field = new ShapeField(plane, order);
        double[][] terms = [.. stars.Select(star => field.Terms(star.Pose[Pose.X], star.Pose[Pose.Y]))];
        var heldOut = new Pose[stars.Count];
        for (int part = Pose.Width; part < Pose.Length; part++)
        {
            var equations = new NormalEquations(TermCount(order));
            for (int i = 0; i < equations.Size; i++)
                equations.AddPrior(i, 0, i == 0 ? ConstantSpread : Spread);
            for (int i = 0; i < stars.Count; i++)
                equations.AddRow(terms[i], stars[i].Pose[part], 1 / Variance(stars[i], part));
            field.coefficients[part] = equations.Solve();
            for (int i = 0; i < stars.Count; i++)
            {
                double leverage = equations.Variance(terms[i]) / Variance(stars[i], part);
                heldOut[i][part] = stars[i].Pose[part] - (stars[i].Pose[part] - field.Value(part, terms[i])) / (1 - leverage);
            }
        }

        return (field, heldOut);
    }

    /// <summary>The pose of a star at this place.</summary>
    public Pose At(double x, double y)
    {
        Pose pose = default;
        double[] terms = Terms(x, y);
        (pose[Pose.X], pose[Pose.Y]) = (x, y);
        for (int part = Pose.Width; part < Pose.Length; part++)
            pose[part] = Value(part, terms);
        return pose;
    }

    public Pose At(in Pose place) => At(place[Pose.X], place[Pose.Y]);

    private static double Variance(ShapeSample sample, int part) => sample.Error[part] * sample.Error[part] + Scatter * Scatter;

    private double Value(int part, double[] terms)
    {
        double sum = 0;
        for (int i = 0; i < terms.Length; i++)
            sum += terms[i] * coefficients[part][i];

        // A coma of 1 would leave one side with no light.
        return part >= Pose.ComaX ? Math.Clamp(sum, -0.7, 0.7) : sum;
    }

    private double[] Terms(double x, double y)
    {
        double u = (2 * x + 1) / plane.Width - 1, v = (2 * y + 1) / plane.Height - 1;
        return order switch { 0 => [1], 1 => [1, u, v], _ => [1, u, v, u * u, u * v, v * v] };
    }
}

namespace Faint.Bregman.Numerics;

/// <summary>Bessel functions of the first kind, for diffraction patterns, which take millions of values.</summary>
internal static class Bessel
{
    // From here on, two terms of each asymptotic series are good to a part in a million.
    private const double Far = 25;

    public static double J0(double x) => J(0, x);

    /// <summary>For the orders 0 to 2, and x of at least zero.</summary>
    public static double J(int order, double x)
    {
        if (x >= Far)
        {
            double mu = 4 * order * order, e = 1 / (8 * x);
            var (sin, cos) = Math.SinCos(x - (2 * order + 1) * Math.PI / 4);
            double p = 1 - (mu - 1) * (mu - 9) * e * e / 2, q = (mu - 1) * e * (1 - (mu - 9) * (mu - 25) * e * e / 6);
            return Math.Sqrt(2 / (Math.PI * x)) * (p * cos - q * sin);
        }

        // It is the mean of cos(nθ − x sin θ), which the midpoint rule gives to rounding with a few more points than x/2.
        int points = (int)(0.6 * x) + 8;
        double sum = 0;
        for (int i = 0; i < points; i++)
        {
            double angle = Math.PI * (i + 0.5) / points;
            sum += Math.Cos(order * angle - x * Math.Sin(angle));
        }

        return sum / points;
    }
}

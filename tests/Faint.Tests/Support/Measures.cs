namespace Faint.Tests.Support;

internal static class Measures
{
    public static double Dot(float[] a, float[] b) => a.Zip(b, (x, y) => (double)x * y).Sum();

    public static double Total(this float[] values) => values.Sum(value => (double)value);

    public static double Rms(float[] a, float[] b) => Math.Sqrt(a.Zip(b, (x, y) => Math.Pow(x - y, 2)).Average());

    public static double Furthest(float[] a, float[] b) => a.Zip(b, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max);

    public static float[] Pixels(this Frame frame) => [.. Enumerable.Range(0, frame.Info.Planes).SelectMany(frame.ReadPlane)];

    /// <summary>The light above the sky within 15 pixels of (64, 64), its centre, and the lowest pixel there.</summary>
    public static (double Flux, double X, double Y, double Lowest) Photometry(this Frame frame, double sky = 100)
    {
        var near = frame.ReadPlane(0).Select((value, i) => (Light: value - sky, X: i % frame.Info.Width, Y: i / frame.Info.Width))
            .Where(pixel => double.Hypot(pixel.X - 64, pixel.Y - 64) <= 15).ToList();
        double flux = near.Sum(pixel => pixel.Light);
        return (flux, near.Sum(p => p.Light * p.X) / flux, near.Sum(p => p.Light * p.Y) / flux, sky + near.Min(p => p.Light));
    }

    /// <summary>Checks a gradient against central differences along itself and along two random directions.</summary>
    public static void CheckGradient(Func<float[], double> function, float[] point, float[] gradient, float step)
    {
        double norm = Math.Sqrt(Dot(gradient, gradient));
        Assert.IsGreaterThan(0, norm);
        float[] along = Array.ConvertAll(gradient, g => (float)(g / norm * Math.Sqrt(point.Length / 3.0)));
        foreach (float[] direction in new[] { along, Scenes.Uniform(point.Length, 1, -1, 1), Scenes.Uniform(point.Length, 2, -1, 1) })
        {
            double difference = (function(Moved(step)) - function(Moved(-step))) / (2 * step), slope = Dot(gradient, direction);
            Assert.AreEqual(slope, difference, 5e-3 * (Math.Abs(slope) + norm));

            float[] Moved(float by) => [.. point.Zip(direction, (x, d) => x + by * d)];
        }
    }

    public static void NeverRises(IEnumerable<double> objective)
    {
        double[] values = [.. objective];
        Assert.IsGreaterThan(2, values.Length);
        Assert.IsLessThan(values[0], values[^1]);
        for (int i = 1; i < values.Length; i++)
            Assert.IsLessThanOrEqualTo(values[i - 1], values[i], $"iteration {i + 1}");
    }
}

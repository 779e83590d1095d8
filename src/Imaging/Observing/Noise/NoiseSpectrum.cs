namespace Faint.Imaging.Cameras;

/// <summary>
/// The power of correlated noise at each frequency, over that at zero. With x = sin²(π fx) and y = sin²(π fy), it is
/// (1 − White) · exp(−X·x − SteepX·x³ − Y·y − SteepY·y³ − Diagonal·x·y) + White. Interpolation keeps the flux, and so leaves
/// the power at zero as the camera made it.
/// </summary>
internal sealed record NoiseSpectrum(double X, double SteepX, double Y, double SteepY, double Diagonal, double White)
{
    private const int Steps = 16;

    // How much each of the steps from zero to Nyquist's frequency gives to each cosine of a block's side.
    private static readonly double[] Leakage = [.. Enumerable.Range(0, CosineBlock.Side * Steps).Select(i => Leak(i / Steps, Frequency(i % Steps)))];

    /// <summary>Multiplies the power, up to 1. It is over 1 where a known camera shows that the lowest frequencies hold some scene.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>A pixel's variance over the camera's.</summary>
    public double PixelVariance => Mean((x, y) => At(x, y));

    /// <summary>The mean of a function over all frequencies, which are in cycles per pixel.</summary>
    public static double Mean(Func<double, double, double> function) =>
        Enumerable.Range(0, Steps * Steps).Average(i => function(Frequency(i % Steps), Frequency(i / Steps)));

    /// <summary>With a floor, as if that share of the noise were white, which bounds what whitening amplifies.</summary>
    public double At(double alongX, double alongY, double floor = 0)
    {
        double x = Math.Sin(Math.PI * alongX), y = Math.Sin(Math.PI * alongY);
        x *= x;
        y *= y;
        double smoothed = Math.Exp(-x * (X + SteepX * x * x + Diagonal * y) - y * (Y + SteepY * y * y));
        return double.Lerp(Math.Min(Scale * double.Lerp(smoothed, 1, White), 1), 1, floor);
    }

    /// <summary>The power that each coefficient of a <see cref="CosineBlock"/> gets.</summary>
    public double[] InBlocks()
    {
        var shares = new double[CosineBlock.Length];
        Span<double> row = stackalloc double[CosineBlock.Side];
        for (int y = 0; y < Steps; y++)
        {
            row.Clear();
            for (int x = 0; x < Steps; x++)
            {
                double power = At(Frequency(x), Frequency(y));
                for (int u = 0; u < row.Length; u++)
                    row[u] += Leakage[u * Steps + x] * power;
            }

            for (int i = 0; i < shares.Length; i++)
                shares[i] += Leakage[i / row.Length * Steps + y] * row[i % row.Length];
        }

        return shares;
    }

    private static double Frequency(int step) => (step + 0.5) / (2 * Steps);

    private static double Leak(int cosine, double frequency)
    {
        System.Numerics.Complex sum = 0;
        for (int pixel = 0; pixel < CosineBlock.Side; pixel++)
            sum += System.Numerics.Complex.FromPolarCoordinates(CosineBlock.Cosine(cosine, pixel), Math.Tau * frequency * pixel);
        return sum.Magnitude * sum.Magnitude / Steps;
    }
}

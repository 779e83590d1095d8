using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Faint.Bregman.Numerics;

/// <summary>Seeded random numbers, the same on every platform and runtime.</summary>
public static class Draws
{
    /// <summary>A generator for one numbered stream of a seed. Neighbouring seeds and streams are unrelated.</summary>
    public static Random Stream(int seed, int stream = 0) =>
        new Xoshiro256StarStar(unchecked(new Xoshiro256StarStar(seed, false).NextFullRangeInt32() + stream), false);

    /// <summary>A count of photons with the given mean. A mean of zero or less gives none.</summary>
    public static double Photons(this Random random, double mean) => mean switch
    {
        <= 0 => 0,
        // The library counts in 32 bits; this far up, the normal law differs by less than float32 can show.
        > 1e9 => Math.Round(mean + Math.Sqrt(mean) * random.Gaussian()),
        _ => Poisson.Sample(random, mean),
    };

    /// <summary>A standard normal value.</summary>
    public static double Gaussian(this Random random) => Normal.Sample(random, 0, 1);

    internal static double Uniform(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    internal static double LogUniform(this Random random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    internal static bool Chance(this Random random, double probability) => random.NextDouble() < probability;
}

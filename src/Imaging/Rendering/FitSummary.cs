using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Imaging.Cameras;
using Faint.Imaging.Modelling;

namespace Faint.Imaging.Rendering;

/// <summary>How well a result explains a group's counts, gathered over the cores of its tiles.</summary>
internal sealed class FitSummary(Observation seen, double dark)
{
    private double squares, products, pixels, photons, lacking, variance, signal;

    /// <summary>The mean squared residual, in units of the noise.</summary>
    public double ChiSquare => squares / pixels;

    /// <summary>The correlation between neighbouring residuals, beyond what the noise gives them.</summary>
    public double Correlation => products / (2 * squares) - NoiseCorrelation(seen.Spectrum);

    public double Pixels => pixels;

    /// <summary>The counts over the dark, with the model's in place of those that were left out.</summary>
    public double Photons => photons;

    /// <summary>How many more counts the frame has than the model, as a share of those over the background. Zero within chance.</summary>
    public double LostShare => Math.Abs(lacking) > 6 * Math.Sqrt(variance) ? lacking / Math.Max(signal + lacking, Math.Abs(lacking)) : 0;

    /// <summary>Data minus model in units of the noise, whitened if that is correlated. NaN where a pixel has no weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Residuals(
        Shape shape, float[] counts, float[] means, float[] weights, float least, NoiseSpectrum? spectrum, Workers workers)
    {
        float[] residuals = GC.AllocateUninitializedArray<float>(counts.Length);
        for (int i = 0; i < residuals.Length; i += Vectors.Lanes)
        {
            Vector<float> scale = Vector.SquareRoot(weights.At(i) / Vector.MaxNative(means.At(i), Vectors.All(least)));
            residuals.Put(i, Vector.GreaterThan<float>(weights.At(i), default) & ((counts.At(i) - means.At(i)) * scale));
        }

        if (spectrum is not null)
        {
            double left = NoiseSpectrum.Mean((x, y) => Whitened(spectrum, x, y));
            new SpectralFilter(shape, (x, y) => 1 / Math.Sqrt(left * spectrum.At(x, y, Whitening.FitFloor)), workers).ApplyMirrored(residuals);
        }

        for (int i = 0; i < residuals.Length; i += Vectors.Lanes)
            residuals.Put(i, Vector.ConditionalSelect(Vector.GreaterThan(weights.At(i), default), residuals.At(i), Vectors.All(float.NaN)));
        return residuals;
    }

    /// <summary>Takes a tile's residuals, and the mean counts of its model and of the background alone.</summary>
    public void Add(Tile tile, float[] residuals, float[] means, float[]? sky)
    {
        int width = tile.Shape.Width;
        foreach (var (inTile, inWhole, length) in tile.CoreRows(seen.Shape))
        {
            ReadOnlySpan<float> row = residuals.AsSpan(inTile, length);
            bool hasRowAbove = inTile / width % tile.Shape.Height > 0;
            products += Product(row[1..], row[..^1]) + (hasRowAbove ? Product(row, residuals.AsSpan(inTile - width, length)) : 0);
            squares += Product(row, row);
            AddLight(row, means.AsSpan(inTile, length), sky is null ? [] : sky.AsSpan(inTile, length), inWhole);
        }
    }

    /// <summary>The share of the light over the dark that a result with so many photons has. NaN where the frame shows none.</summary>
    public double FluxRatio(double photonsOut) => photons > 5 * Math.Sqrt(variance) ? photonsOut / photons : double.NaN;

    // Over the pairs of which neither is missing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Product(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i + Vectors.Lanes <= a.Length; i += Vectors.Lanes)
        {
            Vector<float> product = new Vector<float>(a[i..]) * new Vector<float>(b[i..]);
            sums = Vectors.Add(sums, product & Vector.IsFinite(product));
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
            sum += float.IsFinite(a[i] * b[i]) ? a[i] * b[i] : 0;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLight(ReadOnlySpan<float> residuals, ReadOnlySpan<float> means, ReadOnlySpan<float> sky, int start)
    {
        ReadOnlySpan<float> counts = seen.Counts.AsSpan(start, residuals.Length);
        double counted = 0, modelled = 0, background = 0, spread = 0;
        int measured = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            if (float.IsNaN(residuals[i]))
            {
                photons += seen.IsMissing(start + i) ? 0 : means[i] - dark;
                continue;
            }

            measured++;
            counted += counts[i];
            modelled += means[i];
            background += sky.IsEmpty ? dark : sky[i];
            spread += seen.IsWeighted && seen.Weight(start + i) is > 0 and var weight ? means[i] / weight : means[i];
        }

        pixels += measured;
        photons += counted - measured * dark;
        lacking += counted - modelled;
        variance += spread;
        signal += modelled - background;
    }

    private static double Whitened(NoiseSpectrum spectrum, double x, double y) => spectrum.At(x, y) / spectrum.At(x, y, Whitening.FitFloor);

    private static double NoiseCorrelation(NoiseSpectrum? spectrum) => spectrum is null ? 0
        : NoiseSpectrum.Mean((x, y) => Whitened(spectrum, x, y) * (Math.Cos(Math.Tau * x) + Math.Cos(Math.Tau * y)) / 2)
            / NoiseSpectrum.Mean((x, y) => Whitened(spectrum, x, y));
}

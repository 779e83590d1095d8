using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Faint.Bregman.Numerics;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>One band of a patch.</summary>
/// <param name="X">Where its first pixel lies.</param>
/// <param name="Y">The same in y.</param>
/// <param name="Counts">Zero where the frame has no value.</param>
/// <param name="Weights">The observation's.</param>
internal sealed record Band(double X, double Y, float[] Counts, float[] Weights)
{
    /// <summary>Of each pixel, from the counts round it, so that it depends on no fit.</summary>
    public required float[] Variance { get; init; }

    /// <summary>The share of that variance which a single pixel shows. It is under 1 where the noise is correlated.</summary>
    public required double PixelShare { get; init; }

    /// <summary>The light of the sources that are known so far.</summary>
    public float[] Light { get; } = new float[Counts.Length];

    /// <summary>How wrong that light may be.</summary>
    public float[] Doubt { get; } = new float[Counts.Length];
}

/// <summary>A part of the bands that see the same stars, with the sources that have been drawn on it.</summary>
internal sealed class Patch
{
    /// <summary>The least variance of a pixel, so that an empty sky does not count as known exactly.</summary>
    public const float LeastVariance = 0.02f;

    // A widened PSF is only a rough likeness of a galaxy or a knot.
    private const float ExtendedMisfit = 0.08f;

    // A source is drawn as far as its light is this share of the faintest part's noise.
    private const double Negligible = 0.02;
    private readonly double calmVariance;

    public Patch(IReadOnlyList<Observation> bands, Tile tile, FieldPsf psf)
    {
        Tile = tile;
        Psf = psf;
        Shape = tile.Shape;
        Saturated = new bool[Shape.Length];
        NearTaps = GaussianFilter.Taps(psf.Fwhm / GaussianFilter.FwhmPerSigma, 2.5);
        FarTaps = GaussianFilter.Taps(MatchedFilter.SurroundRatio * psf.Fwhm / GaussianFilter.FwhmPerSigma, 2.5);
        Bands = [.. bands.Select(Cut)];
        calmVariance = Bands.Min(band =>
            Ranks.At([.. Enumerable.Range(0, (Shape.Length + 16) / 17).Select(i => band.Variance[17 * i])], Shape.Length / 170));
    }

    public Tile Tile { get; }

    public FieldPsf Psf { get; }

    public Shape Shape { get; }

    public Band[] Bands { get; }

    /// <summary>Whether each pixel is saturated in any band.</summary>
    public bool[] Saturated { get; }

    /// <summary>A Gaussian as wide as the PSF, and a wider one for a star's surroundings.</summary>
    public float[] NearTaps { get; }

    public float[] FarTaps { get; }

    public bool Holds(double x, double y) =>
        Math.Min(x - Bands[0].X, y - Bands[0].Y) >= 0 && x - Bands[0].X < Shape.Width && y - Bands[0].Y < Shape.Height;

    /// <summary>The pixel that is nearest to a place.</summary>
    public int IndexOf(double x, double y) =>
        Math.Clamp((int)Math.Round(y - Bands[0].Y), 0, Shape.Height - 1) * Shape.Width
        + Math.Clamp((int)Math.Round(x - Bands[0].X), 0, Shape.Width - 1);

    /// <summary>A pixel's standard deviation, a few widths from a source that is drawn, without any source's light.</summary>
    public double NoiseBeside(Source source, int band)
    {
        int i = IndexOf(source.Pose[Pose.X] + 3 * Psf.FwhmOf(source.Pose) + source.SaturatedRadius, source.Pose[Pose.Y]);
        return Math.Sqrt(Math.Max(Bands[band].Variance[i] - Bands[band].Light[i], Math.Max(calmVariance, 1)));
    }

    public void Draw(Source source) => Add(source, 1);

    public void Erase(Source source) => Add(source, -1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Source source, int sign)
    {
        float misfit = source.IsExtended ? ExtendedMisfit : source.Misfit;
        double faintest = Negligible * Math.Sqrt(calmVariance);
        for (int b = 0; b < Bands.Length; b++)
        {
            Band band = Bands[b];
            var image = new StarImage(Psf.Tables[b], source.Pose);
            var disc = new Disc(source.Pose[Pose.X] - band.X, source.Pose[Pose.Y] - band.Y, Psf.Reach(b, source.Pose, source.Flux[b], faintest));
            float flux = (float)(sign * source.Flux[b]), doubt = (float)(sign * misfit * Math.Abs(source.Flux[b]));
            for (var (y, bottom) = disc.Rows(Shape.Height); y < bottom; y++)
            {
                for (var (x, end) = disc.Columns(y, Shape.Width); x < end; x += Octet.Length)
                {
                    Vector256<float> share = image.At(Octet.From(x - disc.X), Vector256.Create((float)(y - disc.Y)));
                    Octet.Add(band.Light, y * Shape.Width + x, end - x, flux * share);
                    Octet.Add(band.Doubt, y * Shape.Width + x, end - x, doubt * share);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Band Cut(Observation seen, int index)
    {
        float[] counts = seen.Recorded(Tile), weights = seen.Weights(Tile), present = new float[counts.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            (counts[i], present[i]) = float.IsNaN(counts[i]) ? (0, 0) : (counts[i], 1);
            Saturated[i] |= present[i] > 0 && weights[i] == 0;
        }

        // A pixel's own count is its variance only where it stands well above those round it.
        float[] variance = GaussianFilter.Mean(Shape, counts, present, NearTaps), around = GaussianFilter.Mean(Shape, counts, present, FarTaps);
        for (int i = 0; i < counts.Length; i += Vectors.Lanes)
        {
            Vector<float> own = counts.At(i) - 3 * Vector.SquareRoot(Vector.MaxNative(counts.At(i), default)), near = variance.At(i);
            Vector<float> least = Vector.MaxNative(Vector.MinNative(around.At(i), near + Vectors.All(3)), Vectors.All(LeastVariance));
            variance.Put(i, Vector.MaxNative(Vector.MaxNative(near, own), least));
        }

        var (x, y) = Psf.Origin(index);
        return new Band(Tile.X.Start + x, Tile.Y.Start + y, counts, weights) { Variance = variance, PixelShare = seen.PixelVariance };
    }
}

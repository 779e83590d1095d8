using System.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Measuring;

/// <summary>
/// Finds the points of a volume: peaks of a <see cref="SpotFilter"/> that noise does not explain, and round which nothing is left once
/// the PSF's own response is taken off. A knot on a filament, a membrane or a larger body leaves a ridge.
/// </summary>
internal sealed class SpotSearch
{
    /// <summary>How often noise alone gives a volume a spot.</summary>
    private const double FalseAlarms = 0.02;

    // The PSF's response is known so many widths far. Beside a brighter spot, less than this share of its height may be its rings.
    private const float Window = 4, RingShare = 0.04f;

    private const int Directions = 60;

    // In a volume where this share of the compact peaks look like points, the others get the benefit of the doubt. Elsewhere, as among
    // filaments, a few knots look like points by chance, so only those count that leave no doubt.
    private const double SpottedShare = 0.4;
    private const int FewestForShare = 10;
    private static readonly Ridge Usual = new(0.22f, 0.1f, 2), Doubtful = new(0.45f, 0.3f, 2), Sure = new(0.18f, 0.08f, -2);

    // A flux is this uncertain however bright, since no PSF is exact. A spot's own photons count this many times in the filter's noise.
    private const double LeastError = 0.02, OwnNoise = 1.5;

    // A spot with another, or an edge, within so many widths is flagged.
    private const float Near = 1.5f;

    private readonly SpotFilter filter;
    private readonly Vector3 widths, origin, summit;
    private readonly Lattice template;
    private readonly float unitHeight;
    private readonly Vector3[] steps;

    public SpotSearch(Kernel psf)
    {
        double[] fwhm = KernelShapes.Widths(psf);
        filter = new SpotFilter(fwhm);
        Fwhm = Math.Sqrt(fwhm[0] * fwhm[1]);
        widths = Vector3.Max(new Vector3((float)fwhm[0], (float)fwhm[1], (float)fwhm[2]), new Vector3(1.5f));
        int radius = (int)(Window * Math.Max(widths.X, widths.Y)) + filter.Reach.Across, reach = (int)(Window * widths.Z) + filter.Reach.Deep;
        var shape = new Shape(2 * radius + 1, 2 * radius + 1, 2 * reach + 1);
        float[] samples = [.. Enumerable.Range(0, shape.Length).Select(i =>
            psf[i % shape.Width - radius, i / shape.Width % shape.Height - radius, i / (shape.Width * shape.Height) - reach])];
        template = new Lattice(shape, filter.Apply(shape, samples).Response);
        int top = Array.IndexOf(template.Values, template.Values.Max());
        (summit, unitHeight) = template.Summit(top % shape.Width, top / shape.Width % shape.Height, top / (shape.Width * shape.Height));
        origin = new Vector3(radius, radius, reach);

        // Spread over half a sphere, as a sunflower's seeds are.
        steps = [.. Enumerable.Range(0, Directions).Select(i => (Up: (i + 0.5f) / Directions, Turn: 2.399963f * i))
            .Select(way => new Vector3(MathF.Sqrt(1 - way.Up * way.Up) * new Vector2(MathF.Cos(way.Turn), MathF.Sin(way.Turn)), way.Up))
            .Select(way => Vector3.Round(way * widths)).Distinct()];
    }

    private double Fwhm { get; }

    /// <summary>Whether a point can be told from a hot pixel under this PSF, and is not too large to fit.</summary>
    public static bool Suits(Kernel psf) => KernelShapes.Fwhm(psf) is >= PointSearch.NarrowestPsf and <= 16 && KernelShapes.Widths(psf)[2] <= 24;

    /// <summary>The spots in a tile's core.</summary>
    public IEnumerable<Spot> Find(Observation seen, Tile tile, CancellationToken cancellation)
    {
        var (values, level) = filter.Apply(tile.Shape, Holes.Fill(tile.Shape, tile.Cut(seen.Counts, seen.Shape)));
        var response = new Lattice(tile.Shape, values);
        double threshold = Threshold(seen.Shape.Length / filter.Cell);
        var cells = new Dictionary<Vector3, List<Peak>>();
        List<Peak> peaks = [];
        foreach (Peak peak in Peaks(response, level, seen.Weights(tile, withSaturated: true), threshold).OrderByDescending(peak => peak.Height))
        {
            cancellation.ThrowIfCancellationRequested();
            Peak[] brighter = [.. Around(peak, cells)];
            peak.Height -= brighter.Sum(other => Response(other, peak.Place));
            if (Significance(peak.Height, peak.Variance) < threshold || brighter.Any(other => peak.Height < RingShare * other.Height))
                continue;
            (cells[CellOf(peak)] = cells.GetValueOrDefault(CellOf(peak)) ?? []).Add(peak);
            peaks.Add(peak);
        }

        Peak[] kept = [.. peaks.Where(peak => !Leaves(Doubtful, peak, response, [.. Around(peak, cells)]))];

        // The knots of a filament would explain each other, so there each is judged alone.
        if (kept.Length < FewestForShare)
            kept = [.. kept.Where(peak => !Leaves(Usual, peak, response, [peak]))];
        else if (kept.Count(peak => !Leaves(Usual, peak, response, [.. Around(peak, cells)])) < SpottedShare * kept.Length)
            kept = [.. kept.Where(peak => !Leaves(Sure, peak, response, [peak]))];
        return [.. kept.Select(peak => Describe(peak, seen, tile, Around(peak, cells))).Where(spot => spot.IsIn(tile))];
    }

    // A smooth Gaussian field has about (t² − 1) exp(−t²/2) / (2π)² peaks over t in each cell.
    private static double Threshold(double cells)
    {
        double t = 5;
        for (int round = 0; round < 4; round++)
            t = Math.Sqrt(2 * Math.Log(Math.Max(cells, 1000) * (t * t - 1) / (Math.Tau * Math.Tau) / FalseAlarms));
        return t;
    }

    // The likelihood ratio of a Poisson count that has the filtered noise's variance and skew.
    private double Significance(double height, double variance)
    {
        double photon = filter.Cubes / filter.Squares, expected = variance / (photon * photon), excess = Math.Max(height, 0) / photon;
        return Math.Sqrt(Math.Max(2 * ((expected + excess) * Math.Log(1 + excess / expected) - excess), 0));
    }

    private List<Peak> Peaks(Lattice response, float[] level, float[] weights, double threshold)
    {
        List<Peak> peaks = [];
        Shape shape = response.Shape;
        float least = (float)(threshold * threshold * filter.Squares);
        for (int i = 0; i < level.Length; i++)
        {
            float height = response.Values[i];
            if (height <= 0 || height * height * weights[i] < least * Math.Max(level[i], PoissonTerm.LeastBackground))
                continue;
            var (x, y, z) = (i % shape.Width, i / shape.Width % shape.Height, i / (shape.Width * shape.Height));
            if (!response.IsPeak(x, y, z))
                continue;
            double gain = filter.Squares * filter.EdgeFactor(shape, x, y, z) / weights[i];
            var (place, top) = response.Summit(x, y, z);
            peaks.Add(new Peak(place, gain * Math.Max(level[i], PoissonTerm.LeastBackground), gain) { Height = top });
        }

        return peaks;
    }

    private Vector3 CellOf(Peak peak) => Vector3.Truncate(peak.Place / (Window * widths));

    private IEnumerable<Peak> Around(Peak peak, Dictionary<Vector3, List<Peak>> cells) => Enumerable.Range(0, 27)
        .SelectMany(k => cells.GetValueOrDefault(CellOf(peak) + new Vector3(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1)) ?? [])
        .Where(other => Distance(peak, other) < Window);

    private float Distance(Peak one, Peak other) => ((one.Place - other.Place) / widths).Length();

    private float Response(Peak peak, Vector3 at) => peak.Height / unitHeight * template.At(at - peak.Place + summit);

    private bool Leaves(Ridge most, Peak peak, Lattice response, Peak[] explaining)
    {
        float noise = (float)Math.Sqrt(peak.Variance);
        return steps.Any(step => (Left(step) + Left(-step)) / 2 is var near
            && (near > most.Near * peak.Height + most.Sigmas * noise / MathF.Sqrt(2)
                || (near + (Left(2 * step) + Left(-2 * step)) / 2) / 2 > most.Far * peak.Height + most.Sigmas * noise / 2));

        float Left(Vector3 step)
        {
            // A line that runs out of the volume goes on beyond it, so the other side speaks for one that is not seen.
            Vector3 at = Vector3.Round(peak.Place) + step;
            at = response.Has((int)at.X, (int)at.Y, (int)at.Z) ? at : at - 2 * step;
            if (!response.Has((int)at.X, (int)at.Y, (int)at.Z))
                return 0;
            float left = response[(int)at.X, (int)at.Y, (int)at.Z];
            foreach (Peak other in explaining)
                left -= Response(other, at);
            return left;
        }
    }

    private Spot Describe(Peak peak, Observation seen, Tile tile, IEnumerable<Peak> around)
    {
        Vector3 place = peak.Place - (summit - origin) + new Vector3(tile.X.Start, tile.Y.Start, tile.Z.Start);
        Vector3 last = new Vector3(seen.Shape.Width, seen.Shape.Height, seen.Shape.Channels) - Vector3.One;
        PointFlags flags = around.Any(other => other != peak && Distance(peak, other) < 2 * Near) ? PointFlags.Blended : PointFlags.None;
        if (Vector3.LessThanAny(Vector3.Min(place, last - place), Near * widths))
            flags |= PointFlags.Edge;
        for (int k = 0; k < 27; k++)
        {
            Vector3 at = Vector3.Round(Vector3.Clamp(place + new Vector3(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1), Vector3.Zero, last));
            int i = ((int)at.Z * seen.Shape.Height + (int)at.Y) * seen.Shape.Width + (int)at.X;
            flags |= seen.IsSaturated(i) ? PointFlags.Saturated : seen.Weight(i) == 0 ? PointFlags.Masked : PointFlags.None;
        }

        double flux = peak.Height / unitHeight, error = Math.Sqrt(peak.Variance + OwnNoise * peak.Gain * peak.Height) / unitHeight;
        return new Spot(place.X, place.Y, place.Z, flux, double.Hypot(error, LeastError * flux), Fwhm, flags);
    }

    /// <summary>
    /// What may be left round a peak in any direction: as shares of its height, at one width on both sides and with that at two widths as
    /// well, plus so many standard deviations.
    /// </summary>
    private sealed record Ridge(float Near, float Far, float Sigmas);

    /// <summary>A peak of the response, with the variance of the background's, and that for each count of the background.</summary>
    private sealed class Peak(Vector3 place, double variance, double gain)
    {
        public Vector3 Place => place;

        public double Variance => variance;

        public double Gain => gain;

        /// <summary>Less what brighter peaks give it.</summary>
        public float Height { get; set; }
    }
}

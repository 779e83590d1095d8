using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>Sources as fitted together.</summary>
/// <param name="Sources">With their new poses and fluxes.</param>
/// <param name="ChiSquare">Of the data.</param>
/// <param name="Cost">That, and the priors on the shapes.</param>
/// <param name="Equations">At the solution, for its errors.</param>
internal sealed record Fitted(Source[] Sources, double ChiSquare, double Cost, NormalEquations Equations)
{
    private int Each => Equations.Size / Sources.Length;

    public double FluxError(int source, int band) => Equations.Error(source * Each + Pose.Length + band);

    /// <summary>
    /// The same for the first source, a point. Its shape's prior is wider than stars truly scatter, which the equations count as
    /// error.
    /// </summary>
    public double TrueFluxError(int band, in Pose scatter)
    {
        // The share of the allowance in a prior's variance that is not expected to be used.
        const double Spare = 0.85;
        double[] covariances = Equations.Covariances(Pose.Length + band);
        double variance = covariances[Pose.Length + band];
        for (int part = Pose.Width; part < Pose.Length; part++)
            variance -= Spare * Math.Pow(covariances[part] * Pose.PointScatter[part] / Math.Pow(scatter[part], 2), 2);
        return Math.Sqrt(variance);
    }

    public Pose PoseError(int source)
    {
        Pose error = default;
        for (int part = 0; part < Pose.Length; part++)
            error[part] = Equations.Error(source * Each + part);
        return error;
    }
}

/// <summary>
/// Fits a few sources that overlap, by Marquardt's method, in all bands at once and on a local background. The pixels and their
/// weights are fixed, so the costs of different explanations of them can be compared.
/// </summary>
internal sealed class GroupFit
{
    /// <summary>The widest and narrowest that a source is fitted, as the logarithm of its width over the PSF's.</summary>
    public const double WidthLimit = 0.9;

    // The stamps' radius, and how far past the edge a source may lie, in PSF widths.
    private const double StampWidths = 2.4, OutsideWidths = 1.5;

    // A fit ends when a step would gain this much chi-square, and this share of what noise does not explain.
    private const double Converged = 0.2, PoorConverged = 3e-3;
    private const double LongestShapeStep = 0.3;
    private const int MostIterations = 15;
    private static readonly Pose ExtendedScatter = Pose.Of([0, 0, 0.6, 0.4, 0.4, 0.3, 0.3]);
    private readonly Patch patch;
    private readonly Stamp[] stamps;
    private readonly List<float[]> columns = [];
    private readonly float[][] residuals;
    private readonly int longestStamp;

    /// <summary>On the pixels round these sources, which are not drawn on the patch.</summary>
    public GroupFit(Patch patch, IReadOnlyList<Source> sources, int backgroundOrder)
    {
        this.patch = patch;
        Disc[] discs = [.. sources.Select(source => new Disc(source.Pose[Pose.X], source.Pose[Pose.Y], Radius(patch.Psf, source)))];
        stamps = [.. patch.Bands.Select((_, band) => new Stamp(patch, band, sources, discs, backgroundOrder))];
        residuals = Array.ConvertAll(stamps, stamp => new float[stamp.Length]);
        longestStamp = stamps.Max(stamp => stamp.Length);
        Freedom = Math.Max(stamps.Sum(stamp => stamp.Freedom), 1);
    }

    public int Freedom { get; }

    public static double Radius(FieldPsf psf, Source source)
    {
        double star = psf.FwhmOf(psf.Field.At(source.Pose)), own = psf.FwhmOf(default) * source.Pose.Extent;
        return Math.Max(Math.Max(StampWidths * star, (StampWidths - 1) * Math.Min(own, 3 * star) + star), 3.5) + source.SaturatedRadius;
    }

    /// <summary>Starts from these sources, which are left as they are.</summary>
    public Fitted Fit(params IReadOnlyList<Source> start)
    {
        Fitted best = Measure([.. start.Select(source => source.Copy(source.IsExtended))]);
        double damping = 1e-4;
        for (int iteration = 0; iteration < MostIterations && start.Count > 0; iteration++)
        {
            double[] step = best.Equations.Solve(damping);
            if (!(best.Equations.Gain(step) > Converged + PoorConverged * Math.Max(best.Cost - 1.2 * Freedom, 0)))
                break;
            Fitted trial = Measure([.. best.Sources.Select((source, i) => Moved(source, step.AsSpan(i * (Pose.Length + stamps.Length))))]);
            (best, damping) = trial.Cost < best.Cost ? (trial, damping / 4) : (best, Math.Max(damping * 10, 0.02));
        }

        return best;
    }

    /// <summary>Where a fit leaves the most light unexplained.</summary>
    public (double X, double Y) Brightest(Fitted fitted)
    {
        Measure(fitted.Sources);
        Stamp stamp = stamps[0];
        float[] residual = residuals[0];
        float reach = (float)Math.Pow(Math.Max(patch.Psf.Fwhm / 2, 1.1), 2);
        int best = Enumerable.Range(0, stamp.Count).OrderByDescending(k => residual[k]).Take(8).DefaultIfEmpty(-1).MaxBy(Around);
        return best < 0 ? (stamp.CentreX, stamp.CentreY) : (stamp.CentreX + stamp.X[best], stamp.CentreY + stamp.Y[best]);

        float Around(int middle)
        {
            float sum = 0;
            for (int k = 0; k < stamp.Count; k++)
            {
                float dx = stamp.X[k] - stamp.X[middle], dy = stamp.Y[k] - stamp.Y[middle];
                sum += dx * dx + dy * dy <= reach ? residual[k] : 0;
            }

            return sum;
        }
    }

    /// <summary>The sources as they are, with their cost and the equations for a step from there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Fitted Measure(Source[] sources)
    {
        int each = Pose.Length + stamps.Length, count = sources.Length * StarImage.Terms;
        var equations = new NormalEquations(sources.Length * each);
        while (columns.Count < count)
            columns.Add(new float[longestStamp]);
        Span<int> unknown = stackalloc int[count];
        Span<double> factor = stackalloc double[count];
        double chiSquare = 0;
        for (int band = 0; band < stamps.Length; band++)
        {
            Stamp stamp = stamps[band];
            float[] residual = residuals[band];
            stamp.Data.CopyTo(residual, 0);
            for (int i = 0; i < count; i++)
            {
                var (source, term) = Math.DivRem(i, StarImage.Terms);
                if (term == 0)
                {
                    Fill(band, sources[source], i);
                    stamp.Project(columns[i]);
                    stamp.AddTo(residual, (float)-sources[source].Flux[band], columns[i]);
                }

                unknown[i] = source * each + (term == 0 ? Pose.Length + band : term - 1);
                factor[i] = term == 0 ? 1 : sources[source].Flux[band];
            }

            chiSquare += stamp.Dot(residual, residual);
            AddProducts(equations, band, unknown, factor);
        }

        double cost = chiSquare;
        for (int i = 0; i < sources.Length; i++)
            cost += AddPriors(equations, i * each, sources[i]);
        return new Fitted(sources, chiSquare, cost, equations);
    }

    // What the background could explain of two columns is taken off their product, which saves projecting it out of each.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(NormalEquations equations, int band, Span<int> unknown, Span<double> factor)
    {
        Stamp stamp = stamps[band];
        float[][] vectors = [.. stamp.Background, residuals[band], .. columns];
        int terms = stamp.Background.Count, first = terms + 1;
        Span<float> products = stackalloc float[first + unknown.Length], shares = stackalloc float[terms * unknown.Length];
        for (int i = 0; i < unknown.Length; i++)
        {
            stamp.Dots(columns[i], vectors.AsSpan(0, first + i + 1), products);
            products[..terms].CopyTo(shares[(i * terms)..]);
            equations.Pull(unknown[i], factor[i] * products[terms]);
            for (int j = 0; j <= i; j++)
            {
                double product = products[first + j];
                for (int k = 0; k < terms; k++)
                    product -= (double)products[k] * shares[j * terms + k];
                equations.Add(unknown[i], unknown[j], factor[i] * factor[j] * product);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int band, Source source, int first)
    {
        Stamp stamp = stamps[band];
        var image = new StarImage(patch.Psf.Tables[band], source.Pose);
        var (x, y) = stamp.Place(source);
        Span<Vector256<float>> terms = stackalloc Vector256<float>[StarImage.Terms];
        Span<float[]> own = CollectionsMarshal.AsSpan(columns).Slice(first, StarImage.Terms);
        for (int k = 0; k < stamp.Length; k += Octet.Length)
        {
            image.WithSlopes(Stamp.Offsets(stamp.X, k, x), Stamp.Offsets(stamp.Y, k, y), terms);
            Vector256<float> scale = Vector256.Create(stamp.Scale, k);
            for (int term = 0; term < own.Length; term++)
                (terms[term] * scale).CopyTo(own[term], k);
        }
    }

    // The place has no prior, but its steps are held back where the data say little.
    private double AddPriors(NormalEquations equations, int first, Source source)
    {
        Pose usual = patch.Psf.Field.At(source.Pose);
        Pose scatter = source.IsExtended ? ExtendedScatter : patch.Psf.Scatter;
        double cost = 0, stride = patch.Psf.FwhmOf(usual) / 2;
        for (int part = 0; part < Pose.Length; part++)
            cost += equations.AddPrior(first + part, source.Pose[part] - usual[part], part < Pose.Width ? stride : scatter[part]);
        return cost;
    }

    private Source Moved(Source source, ReadOnlySpan<double> step)
    {
        Source moved = source.Copy(source.IsExtended);
        double width = patch.Psf.FwhmOf(source.Pose), longest = 1;
        for (int part = 0; part < Pose.Length; part++)
            longest = Math.Max(longest, Math.Abs(step[part]) / (part < Pose.Width ? width / 2 : LongestShapeStep));
        for (int part = 0; part < Pose.Length; part++)
            moved.Pose[part] += step[part] / longest;
        for (int band = 0; band < stamps.Length; band++)
            moved.Flux[band] += step[Pose.Length + band] / longest;

        Pose usual = patch.Psf.Field.At(source.Pose);
        double outside = OutsideWidths * patch.Psf.FwhmOf(usual);
        moved.Pose[Pose.X] = Math.Clamp(moved.Pose[Pose.X], patch.Tile.X.Start - outside, patch.Tile.X.Start + patch.Shape.Width - 1 + outside);
        moved.Pose[Pose.Y] = Math.Clamp(moved.Pose[Pose.Y], patch.Tile.Y.Start - outside, patch.Tile.Y.Start + patch.Shape.Height - 1 + outside);
        for (int part = Pose.Width; part < Pose.Length; part++)
        {
            double limit = part == Pose.Width ? WidthLimit : 0.7, middle = part < Pose.ComaX ? usual[part] : 0;
            moved.Pose[part] = Math.Clamp(moved.Pose[part], middle - limit, middle + limit);
        }

        return moved;
    }
}

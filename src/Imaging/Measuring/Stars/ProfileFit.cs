using System.Runtime.CompilerServices;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Stars;

/// <summary>
/// One star's part in the fit of a band's profile. Its neighbours have been taken off, its pose is fixed, and its flux and its
/// background are fitted anew at each step.
/// </summary>
internal sealed class ProfileFit
{
    // The stamp reaches as far as the star's light is this share of the noise, within these many widths.
    private const double Faintest = 0.1, Narrowest = 3, Widest = 8;

    // Structure under a star shows as differences between the sectors of a ring round it. It is shared by about this many of them.
    private const double StructureFactor = 6;
    private const int Sectors = 6;

    // A pixel that is off by this many standard deviations has half its weight.
    private const double Outlier = 3.5;
    private const int Steps = 7;

    // The fall in chi-square that shows rings.
    private const double RingEvidence = 150;
    private readonly Stamp stamp;
    private readonly StarImage image;
    private readonly double excess, width;
    private readonly float[] plainScale;

    public ProfileFit(SourceFinder finder, Source star, Pose pose, int band)
    {
        Patch patch = finder.Patch;
        width = patch.Psf.FwhmOf(pose);
        double x = pose[Pose.X], y = pose[Pose.Y];
        double noise = Math.Sqrt(patch.Bands[band].Variance[patch.IndexOf(x + Narrowest * width, y)]);
        var disc = new Disc(x, y, Math.Clamp(patch.Psf.Reach(band, pose, star.Flux[band], Faintest * noise), Narrowest * width, Widest * width));
        stamp = finder.Without([star], () => new Stamp(patch, band, [star], [disc], backgroundOrder: 2));
        image = new StarImage(patch.Psf.Tables[band], pose);
        excess = finder.Excess;
        plainScale = [.. stamp.Scale];
    }

    /// <summary>Improves the profile by Gauss and Newton's method.</summary>
    public static void Improve(StarProfile profile, IReadOnlyList<ProfileFit> stars, bool mayShift, Workers workers)
    {
        for (int step = 0; step < Steps; step++)
        {
            var parts = new NormalEquations[stars.Count];
            workers.Each(stars.Count, i => parts[i] = stars[i].Equations(profile, isRobust: step > 2));
            NormalEquations equations = WithPriors(profile.HasRings);
            if (step == 1 && !profile.HasRings && WithPriors(hasRings: true) is var ringed
                && ringed.Gain(ringed.Solve()) > equations.Gain(equations.Solve()) + RingEvidence)
            {
                (equations, profile.HasRings) = (ringed, true);
            }

            double[] move = equations.Solve();
            profile.Move(move);
            if (step > 2 && equations.Gain(move) < 3)
                return;

            NormalEquations WithPriors(bool hasRings)
            {
                var sum = new NormalEquations(StarProfile.Unknowns);
                Array.ForEach(parts, sum.Add);
                for (int i = 0; i < sum.Size; i++)
                {
                    var (offset, deviation) = profile.Prior(i, mayShift, hasRings);
                    sum.AddPrior(i, offset, deviation);
                }

                return sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NormalEquations Equations(StarProfile profile, bool isRobust)
    {
        float[] model = new float[stamp.Length];
        float[][] columns = [.. Enumerable.Range(0, StarProfile.Unknowns).Select(_ => new float[stamp.Length])];
        Span<double> slopes = stackalloc double[StarProfile.Unknowns];
        for (int k = 0; k < stamp.Count; k++)
        {
            var (u, v) = image.Undistort(stamp.X[k], stamp.Y[k]);
            float factor = image.Factor(u, v);
            model[k] = factor * (float)profile.At(u, v, slopes);
            for (int i = 0; i < columns.Length; i++)
                columns[i][k] = factor * (float)slopes[i];
        }

        Reweigh(Residual(Scaled([.. model]), out _), isRobust);
        float[] residual = Residual(Scaled(model), out double height);
        double norm = stamp.Dot(model, model);
        var equations = new NormalEquations(columns.Length);
        for (int i = 0; i < columns.Length && height > 0; i++)
        {
            stamp.AddTo(Scaled(columns[i]), (float)(-stamp.Dot(columns[i], model) / norm), model);
            equations.Pull(i, height * stamp.Dot(columns[i], residual));
            for (int j = 0; j <= i; j++)
                equations.Add(i, j, height * height * stamp.Dot(columns[i], columns[j]));
        }

        return equations;
    }

    private float[] Scaled(float[] column)
    {
        System.Numerics.Tensors.TensorPrimitives.Multiply(column, stamp.Scale, column);
        stamp.Project(column);
        return column;
    }

    private float[] Residual(float[] model, out double height)
    {
        height = stamp.Dot(model, stamp.Data) / stamp.Dot(model, model);
        float[] residual = [.. stamp.Data];
        stamp.AddTo(residual, (float)-height, model);
        return residual;
    }

    // A star on a structured background says less of the wings, and a pixel under an unknown neighbour says nothing.
    private void Reweigh(float[] residual, bool isRobust)
    {
        double structure = Structure(residual);
        var scale = new float[stamp.Length];
        for (int k = 0; k < stamp.Count; k++)
        {
            double variance = Math.Pow(excess / plainScale[k], 2), off = residual[k] / stamp.Scale[k] / Outlier;
            double distrust = isRobust ? 1 + Math.Pow(off * off / (variance + structure / (width * width)), 2) : 1;
            scale[k] = (float)(1 / Math.Sqrt((variance + StructureFactor * structure) * distrust));
        }

        stamp.Rescale(scale);
    }

    // The variance that each pixel would need for noise to make the sectors differ as they do. An error in the profile is round, and adds none.
    private double Structure(float[] residual)
    {
        Dictionary<(int Ring, int Sector), (double Sum, double Weight, int Count)> cells = [];
        for (int k = 0; k < stamp.Count; k++)
        {
            double widths = double.Hypot(stamp.X[k], stamp.Y[k]) / width, weight = Math.Pow(plainScale[k] / excess, 2);
            int ring = (int)(2 * Math.Log2(widths / 1.5 + 1e-9) + 1) - 1;
            (int, int) cell = (ring, (int)(Sectors * (Math.Atan2(stamp.Y[k], stamp.X[k]) / Math.Tau + 1)) % Sectors);
            var (sum, total, count) = cells.GetValueOrDefault(cell);
            cells[cell] = (sum + weight * residual[k] / stamp.Scale[k], total + weight, count + 1);
        }

        double chiSquare = 0, freedom = 0, variance = double.MaxValue;
        foreach (var ring in cells.Where(cell => cell.Key.Ring >= 0).GroupBy(cell => cell.Key.Ring, cell => cell.Value))
        {
            double weight = ring.Sum(cell => cell.Weight), mean = ring.Sum(cell => cell.Sum) / weight;
            chiSquare += ring.Sum(cell => cell.Weight * Math.Pow(cell.Sum / cell.Weight - mean, 2));
            freedom += ring.Count() - 1;
            variance = Math.Min(variance, ring.Sum(cell => cell.Count) / weight);
        }

        return freedom == 0 ? 0 : Math.Max(chiSquare / freedom - 1 - Math.Sqrt(2 / freedom), 0) * variance;
    }
}

using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Bregman.Solvers;
using Faint.Imaging.Numerics;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Modelling;

/// <summary>
/// A frame's operator on a coarser scene, for a PSF so wide that the pixels hold no finer detail. Each value is the light of a bin,
/// which is spread over the pixels as a quadratic B-spline. The data stay as they are.
/// </summary>
internal sealed class BinnedScene : IFrameOperator
{
    public const int Coarsest = 4;

    // A PSF is left at least this many bins wide. The prior is at its best from three to five.
    private const double LeastWidth = 3.5;
    private readonly IFrameOperator fine;
    private readonly Workers workers;
    private readonly int bin;
    private readonly Blur likeness;
    private readonly Shares[] columns, rows, columnsOfBins, rowsOfBins;
    private readonly float[] pixels, halfway;

    public BinnedScene(IFrameOperator fine, int bin, Workers workers)
    {
        (this.fine, this.bin, this.workers) = (fine, bin, workers.For(fine.Scene.Length));
        Scene = fine.Scene with { Width = (fine.Scene.Width + bin - 1) / bin, Height = (fine.Scene.Height + bin - 1) / bin };
        likeness = new Blur(KernelBins.Of(fine.Psf, bin), Scene, Boundary.Periodic, workers);
        (columns, rows) = (Spline(fine.Scene.Width, Scene.Width), Spline(fine.Scene.Height, Scene.Height));
        (columnsOfBins, rowsOfBins) = (Transposed(columns), Transposed(rows));
        (pixels, halfway) = (new float[fine.Scene.Length], new float[fine.Scene.Width * Scene.Height]);
    }

    public Shape Scene { get; }

    public Shape Data => fine.Data;

    public Kernel Psf => likeness.Kernels[0];

    /// <summary>The widest bin that suits all of these PSFs.</summary>
    public static int Choose(IEnumerable<Kernel> psfs)
    {
        double width = psfs.Min(FinestWidth);
        return width >= Coarsest * LeastWidth ? Coarsest : width >= 2 * LeastWidth ? 2 : 1;
    }

    /// <summary>Solves a plane's problem for bins. The solution, and what the watcher sees, are in pixels.</summary>
    public static Solution Solve(PoissonProblem problem, int bin, Workers workers, Watcher? watcher, Func<PoissonProblem, Watcher?, Solution> solve)
    {
        if (bin == 1)
            return solve(problem, watcher);
        var binned = new BinnedScene((IFrameOperator)problem.Operator, bin, workers);
        Solution solution = solve(
            problem with { Operator = binned, Floor = binned.Bin(problem.Floor), Start = binned.Bin(problem.Start) },
            (done, reached, scene) => watcher?.Invoke(done, reached, () => binned.Spread(scene())));
        return solution with { Scene = binned.Spread(solution.Scene) };
    }

    public void Apply(float[] scene, float[] data) => fine.Apply(Spread(scene), data);

    public void Adjoint(float[] data, float[] scene)
    {
        fine.Adjoint(data, pixels);
        AlongColumns(pixels, rowsOfBins, halfway);
        AlongRows(halfway, fine.Scene.Width, columnsOfBins, scene);
    }

    public void Precondition(float[] scene, float shift) => likeness.Precondition(scene, shift);

    public void Precondition(float[] scene, Transfer how) => ((IFrameOperator)likeness).Precondition(scene, how);

    public float[] Crop(float[] scene) => fine.Crop(Spread(scene));

    public float[] Extend(float[] data) => Bin(fine.Extend(data));

    // The width of the Gaussian that is as steep as the PSF in its steepest direction, so that a sharp core or rim counts.
    private static double FinestWidth(Kernel psf) => new (int X, int Y)[] { (1, 0), (0, 1), (1, 1), (1, -1) }.Min(step =>
    {
        double squares = 0, overlap = 0;
        for (int y = -psf.CentreY; y < psf.Height - psf.CentreY; y++)
        {
            for (int x = -psf.CentreX; x < psf.Width - psf.CentreX; x++)
            {
                squares += psf[x, y] * psf[x, y];
                overlap += psf[x, y] * psf[x + step.X, y + step.Y];
            }
        }

        return GaussianFilter.FwhmPerSigma * double.Hypot(step.X, step.Y) / Math.Sqrt(4 * Math.Log(squares / overlap));
    });

    private static Shares[] Transposed(Shares[] shares) => [..
        from pixel in shares.Index()
        from part in pixel.Item.Places.Zip(pixel.Item.Taps)
        group (pixel.Index, Tap: part.Second) by part.First into own
        orderby own.Key
        select new Shares([.. own.Select(part => part.Index)], [.. own.Select(part => part.Tap)])];

    // The outermost bins stand for those beyond them.
    private Shares[] Spline(int length, int bins) => [.. Enumerable.Range(0, length).Select(pixel =>
    {
        int own = pixel / bin;
        float off = (pixel % bin + 0.5f) / bin - 0.5f, before = 0.5f - off, after = 0.5f + off;
        return new Shares(
            [Math.Max(own - 1, 0), own, Math.Min(own + 1, bins - 1)],
            [before * before / 2 / bin, (0.75f - off * off) / bin, after * after / 2 / bin]);
    })];

    // The array is used again by the next call.
    private float[] Spread(float[] scene)
    {
        AlongRows(scene, Scene.Width, columns, halfway);
        AlongColumns(halfway, rows, pixels);
        return pixels;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Bin(float[] image)
    {
        var (width, height, _) = fine.Scene;
        var sums = new float[Scene.Length];
        for (int y = 0; y < bin * Scene.Height; y++)
        {
            for (int x = 0; x < bin * Scene.Width; x++)
                sums[y / bin * Scene.Width + x / bin] += image[Math.Min(y, height - 1) * width + Math.Min(x, width - 1)];
        }

        return sums;
    }

    private void AlongColumns(float[] from, Shares[] shares, float[] to) => workers.Split(shares.Length, (_, first, last) =>
    {
        int width = fine.Scene.Width;
        for (int row = first; row < last; row++)
            GaussianFilter.Combine(from, Array.ConvertAll(shares[row].Places, place => place * width), shares[row].Taps,
                to.AsSpan(row * width, width));
    });

    private void AlongRows(float[] from, int width, Shares[] shares, float[] to) => workers.Split(Scene.Height, (_, first, last) =>
    {
        for (int row = first; row < last; row++)
            AlongRow(from.AsSpan(row * width, width), shares, to.AsSpan(row * shares.Length, shares.Length));
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AlongRow(ReadOnlySpan<float> from, Shares[] shares, Span<float> to)
    {
        for (int x = 0; x < to.Length; x++)
        {
            var (places, taps) = shares[x];
            float sum = 0;
            for (int k = 0; k < taps.Length; k++)
                sum += taps[k] * from[places[k]];
            to[x] = sum;
        }
    }

    /// <summary>What one value takes from each of some places along an axis.</summary>
    private readonly record struct Shares(int[] Places, float[] Taps);
}

using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;
using Faint.Imaging.Measuring.Points;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Modelling;

/// <summary>
/// A PSF that varies, as a few of its own kernels whose shares change over the plane. The first is the middle's, and each further one
/// is the kernel that those before it make worst. The shares are held at the nodes of a grid, so they are the same on any tiling.
/// </summary>
internal sealed class PsfBasis
{
    public const int MostKernels = 6;
    private const int Nodes = 13;

    // The root mean square by which a kernel may be missed, over its own.
    private const double Tolerance = 0.02;
    private readonly Shape plane;
    private readonly double[][] shares;
    private readonly (int Node, double Share)[] columns;

    public PsfBasis(FieldPsf psf, int band)
    {
        plane = psf.Field.Plane;
        columns = [.. Enumerable.Range(0, plane.Width).Select(x => Between(x, plane.Width))];
        Kernel middle = psf.KernelOf(band, psf.Middle);
        List<Kernel> chosen = [middle];
        float[][] offsets = [.. Enumerable.Range(0, Nodes * Nodes).Select(node => Less(At(node), middle))];
        List<float[]> modes = [];
        double allowed = Math.Pow(Tolerance, 2) * Dot([.. middle.Values], [.. middle.Values]);
        while (true)
        {
            (double[] Shares, double Miss)[] fits = Array.ConvertAll(offsets, offset => Fit(modes, offset));
            shares = Array.ConvertAll(fits, fit => (double[])[1 - fit.Shares.Sum(), .. fit.Shares]);
            int worst = fits.Index().MaxBy(fit => fit.Item.Miss).Index;
            if (chosen.Count == MostKernels || fits[worst].Miss < allowed)
                break;
            chosen.Add(At(worst));
            modes.Add(offsets[worst]);
        }

        Kernels = chosen;

        Kernel At(int node) =>
            psf.KernelOf(band, psf.Field.At(node % Nodes * (plane.Width - 1.0) / (Nodes - 1), node / Nodes * (plane.Height - 1.0) / (Nodes - 1)));
    }

    public IReadOnlyList<Kernel> Kernels { get; }

    /// <summary>Fills in a kernel's share along a row of the plane, from a column on. Past the edge it is the edge's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shares(int kernel, int left, int row, Span<float> into)
    {
        var (above, down) = Between(row, plane.Height);
        Span<double> line = stackalloc double[Nodes];
        for (int node = 0; node < Nodes; node++)
            line[node] = double.Lerp(shares[above * Nodes + node][kernel], shares[(above + 1) * Nodes + node][kernel], down);
        for (int i = 0; i < into.Length; i++)
        {
            var (before, along) = columns[Math.Clamp(left + i, 0, plane.Width - 1)];
            into[i] = (float)double.Lerp(line[before], line[before + 1], along);
        }
    }

    private static (int Node, double Share) Between(int pixel, int length)
    {
        double place = Math.Clamp(pixel * (Nodes - 1.0) / Math.Max(length - 1, 1), 0, Nodes - 1);
        int node = Math.Min((int)place, Nodes - 2);
        return (node, place - node);
    }

    private static (double[] Shares, double Miss) Fit(List<float[]> modes, float[] offset)
    {
        var equations = new NormalEquations(modes.Count);
        for (int i = 0; i < modes.Count; i++)
        {
            equations.Pull(i, Dot(modes[i], offset));
            for (int j = 0; j <= i; j++)
                equations.Add(i, j, Dot(modes[i], modes[j]));
        }

        double[] shares = equations.Solve();
        return (shares, Dot(offset, offset) - equations.Gain(shares));
    }

    private static double Dot(float[] a, float[] b) => Workers.One.Dot(a, b);

    private static float[] Less(Kernel kernel, Kernel other)
    {
        var difference = new float[kernel.Values.Length];
        System.Numerics.Tensors.TensorPrimitives.Subtract(kernel.Values, other.Values, difference);
        return difference;
    }
}

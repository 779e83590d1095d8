using System.Numerics;

namespace Faint.Bregman.Numerics;

/// <summary>Multiplies each frequency of each plane by a real factor. It holds its own scratch space, so it serves one caller.</summary>
internal sealed class SpectralFilter
{
    // A factor that changes slowly with the frequency reaches no further than this.
    private const int Margin = 12;
    private readonly Shape shape;
    private readonly FourierGrid grid;
    private readonly ComplexLanes[] transfer;

    /// <summary>The factor is an even function of the frequencies along x and y, in cycles per pixel.</summary>
    public SpectralFilter(Shape shape, Func<double, double, double> factor, Workers workers)
    {
        this.shape = shape;
        grid = new FourierGrid(Fft.NextFast(shape.Width + 2 * Margin), Fft.NextFast(shape.Height + 2 * Margin), workers);
        transfer = new ComplexLanes[(grid.Height / 2 / Vectors.Lanes + 1) * grid.Width];
        workers.Split(transfer.Length / grid.Width, (_, first, last) =>
        {
            Span<float> lanes = stackalloc float[Vectors.Lanes];
            for (int block = first; block < last; block++)
            {
                for (int x = 0; x <= grid.Width / 2; x++)
                {
                    for (int lane = 0; lane < lanes.Length; lane++)
                        lanes[lane] = (float)factor((double)x / grid.Width, (double)(block * lanes.Length + lane) / grid.Height);
                    var factors = new ComplexLanes(new Vector<float>(lanes), default);
                    transfer[block * grid.Width + x] = transfer[block * grid.Width + (grid.Width - x) % grid.Width] = factors;
                }
            }
        });
    }

    /// <summary>In place, with nothing past the edges, which makes it its own adjoint.</summary>
    public void Apply(float[] image) => Filter(image, mirrored: false);

    /// <summary>In place, with the mirror image past the edges, which keeps the sum if the factor at zero is 1.</summary>
    public void ApplyMirrored(float[] image) => Filter(image, mirrored: true);

    /// <summary>Undoes <see cref="ApplyMirrored"/>, for factors that are never zero.</summary>
    public void InvertMirrored(float[] image)
    {
        Reciprocate();
        ApplyMirrored(image);
        Reciprocate();
    }

    private void Reciprocate()
    {
        foreach (ref ComplexLanes factors in transfer.AsSpan())
            factors = new ComplexLanes(Vector<float>.One / factors.Re, default);
    }

    private void Filter(float[] image, bool mirrored)
    {
        for (int first = 0; first < shape.Height * shape.Channels; first += shape.Height)
        {
            grid.EachRow(grid.Height, row =>
            {
                Span<float> to = grid.Row(row);
                to.Clear();
                if (!mirrored && (uint)(row - Margin) >= shape.Height)
                    return;
                Span<float> from = image.AsSpan((first + Edges.Mirror(row - Margin, shape.Height)) * shape.Width, shape.Width);
                from.CopyTo(to[Margin..]);
                for (int x = 0; mirrored && x < to.Length; x += x == Margin - 1 ? shape.Width + 1 : 1)
                    to[x] = from[Edges.Mirror(x - Margin, shape.Width)];
            });
            grid.Filter(transfer, default);
            grid.EachRow(shape.Height, row => grid.Row(row + Margin).Slice(Margin, shape.Width).CopyTo(image.AsSpan((first + row) * shape.Width)));
        }
    }
}

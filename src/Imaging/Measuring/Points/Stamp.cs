using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Faint.Bregman.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// One band's pixels round some sources, each scaled by its noise. A polynomial background is projected out of the data and of
/// every column of a fit, which is the same as fitting it too. Columns are padded with zeros to whole vectors.
/// </summary>
internal sealed class Stamp
{
    private readonly List<float[]> background = [];
    private readonly float[] unexplained;
    private readonly int backgroundOrder;

    /// <summary>The sources are not drawn on the patch. Their light serves only to weigh their bright pixels less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stamp(Patch patch, int index, IReadOnlyList<Source> sources, IReadOnlyList<Disc> discs, int backgroundOrder)
    {
        Band band = patch.Bands[index];
        this.backgroundOrder = backgroundOrder;
        (CentreX, CentreY) = (discs[0].X, discs[0].Y);
        List<int> pixels = Pixels(band, patch.Shape, discs);
        Count = pixels.Count;
        Length = (Count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        (X, Y, Scale, Data) = (new float[Length], new float[Length], new float[Length], new float[Length]);
        unexplained = new float[Length];
        for (int k = 0; k < Count; k++)
        {
            var (row, column) = Math.DivRem(pixels[k], patch.Shape.Width);
            (X[k], Y[k]) = ((float)(band.X + column - CentreX), (float)(band.Y + row - CentreY));
            Scale[k] = Math.Abs(band.Doubt[pixels[k]]);
        }

        foreach (Source source in sources)
        {
            var image = new StarImage(patch.Psf.Tables[index], source.Pose);
            var (x, y) = Place(source);
            float doubt = source.Misfit * (float)Math.Abs(source.Flux[index]);
            for (int k = 0; k < Count; k++)
                Scale[k] += doubt * image.At(X[k] - x, Y[k] - y);
        }

        for (int k = 0; k < Count; k++)
        {
            int i = pixels[k];
            Scale[k] = MathF.Sqrt(band.Weights[i] / (band.Variance[i] + Scale[k] * Scale[k]));
            unexplained[k] = band.Counts[i] - band.Light[i];
        }

        Rescale(Scale);
    }

    public double CentreX { get; }

    public double CentreY { get; }

    public int Count { get; }

    public int Length { get; }

    /// <summary>Each pixel's offset from the centre.</summary>
    public float[] X { get; }

    public float[] Y { get; }

    /// <summary>One over each pixel's standard deviation.</summary>
    public float[] Scale { get; }

    public float[] Data { get; }

    public int Freedom => Count - background.Count;

    /// <summary>Gives the pixels other weights.</summary>
    public void Rescale(float[] scale)
    {
        scale.CopyTo(Scale, 0);
        background.Clear();
        for (int degree = 0; degree <= backgroundOrder; degree++)
        {
            for (int inY = 0; inY <= degree; inY++)
                AddBackground(degree - inY, inY);
        }

        System.Numerics.Tensors.TensorPrimitives.Multiply(unexplained, Scale, Data);
        Project(Data);
    }

    public (float X, float Y) Place(Source source) => ((float)(source.Pose[Pose.X] - CentreX), (float)(source.Pose[Pose.Y] - CentreY));

    public double Dot(float[] a, float[] b) => Sums.Dot(a, b, 0, Length);

    /// <summary>to += factor · column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(float[] to, float factor, float[] column)
    {
        Span<Vector<float>> sum = MemoryMarshal.Cast<float, Vector<float>>(to.AsSpan(0, Length));
        Span<Vector<float>> added = MemoryMarshal.Cast<float, Vector<float>>(column.AsSpan(0, Length));
        for (int i = 0; i < sum.Length; i++)
            sum[i] += added[i] * factor;
    }

    /// <summary>Takes out of a column what the background could explain.</summary>
    public void Project(float[] column)
    {
        foreach (float[] term in background)
            AddTo(column, (float)-Dot(column, term), term);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Pixels(Band band, Shape shape, IReadOnlyList<Disc> discs)
    {
        List<int> pixels = [];
        for (int d = 0; d < discs.Count; d++)
        {
            Disc disc = discs[d] with { X = discs[d].X - band.X, Y = discs[d].Y - band.Y };
            for (var (y, bottom) = disc.Rows(shape.Height); y < bottom; y++)
            {
                for (var (x, end) = disc.Columns(y, shape.Width); x < end; x++)
                {
                    bool isNew = band.Weights[y * shape.Width + x] > 0;
                    for (int earlier = 0; earlier < d && isNew; earlier++)
                        isNew = !discs[earlier].Holds(band.X + x, band.Y + y);
                    if (isNew)
                        pixels.Add(y * shape.Width + x);
                }
            }
        }

        return pixels;
    }

    // Gram and Schmidt's step. By an edge a term may have nothing new in it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBackground(int inX, int inY)
    {
        float[] term = [.. Scale];
        for (int power = 0; power < inX + inY; power++)
            System.Numerics.Tensors.TensorPrimitives.Multiply(term, power < inX ? X : Y, term);
        double whole = Dot(term, term);
        Project(term);
        double own = Dot(term, term);
        if (own <= 1e-6 * whole)
            return;
        System.Numerics.Tensors.TensorPrimitives.Multiply(term, (float)(1 / Math.Sqrt(own)), term);
        background.Add(term);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Faint.Bregman.Numerics;
using Faint.Imaging.Numerics;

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
        int whole = Math.Max(Vector<float>.Count, Octet.Length);
        Length = (Count + whole - 1) / whole * whole;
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
            for (int k = 0; k < Count; k += Octet.Length)
                Octet.Add(Scale, k, Count - k, doubt * image.At(Offsets(X, k, x), Offsets(Y, k, y)));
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

    /// <summary>The polynomials, which are orthonormal.</summary>
    public IReadOnlyList<float[]> Background => background;

    /// <summary>Eight of <see cref="X"/> or <see cref="Y"/>, from a source's place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Offsets(float[] places, int first, float from) => Vector256.Create(places, first) - Vector256.Create(from);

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

    /// <summary>A column's product with each of some others. Four at once share its loads, and do not wait for one another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dots(float[] column, ReadOnlySpan<float[]> others, Span<float> products)
    {
        ref float own = ref First(column);
        for (int i = 0, last = others.Length - 1; i <= last; i += 4)
        {
            int second = Math.Min(i + 1, last), third = Math.Min(i + 2, last), fourth = Math.Min(i + 3, last);
            ref float a = ref First(others[i]), b = ref First(others[second]), c = ref First(others[third]), d = ref First(others[fourth]);
            Vector<float> ofA = default, ofB = default, ofC = default, ofD = default;
            for (nuint k = 0, end = (nuint)Length; k < end; k += (nuint)Vector<float>.Count)
            {
                Vector<float> values = Vector.LoadUnsafe(ref own, k);
                ofA = Vector.MultiplyAddEstimate(values, Vector.LoadUnsafe(ref a, k), ofA);
                ofB = Vector.MultiplyAddEstimate(values, Vector.LoadUnsafe(ref b, k), ofB);
                ofC = Vector.MultiplyAddEstimate(values, Vector.LoadUnsafe(ref c, k), ofC);
                ofD = Vector.MultiplyAddEstimate(values, Vector.LoadUnsafe(ref d, k), ofD);
            }

            (products[i], products[second]) = (Vector.Sum(ofA), Vector.Sum(ofB));
            (products[third], products[fourth]) = (Vector.Sum(ofC), Vector.Sum(ofD));
        }
    }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref float First(float[] column) => ref MemoryMarshal.GetReference(column.AsSpan(0, Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> Pixels(Band band, Shape shape, IReadOnlyList<Disc> discs)
    {
        List<int> pixels = new((int)(4 * discs[0].Radius * discs[0].Radius));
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

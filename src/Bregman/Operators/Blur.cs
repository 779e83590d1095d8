using System.Numerics.Tensors;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Operators;

/// <summary>
/// Convolution by FFT: channel by channel or, for a kernel of several slices, with the channels as the slices of a volume. With
/// open borders the scene is larger than the data by <see cref="Margin"/> on each side, and its outermost pixels stand for
/// everything beyond. An instance serves one caller at a time.
/// </summary>
public sealed class Blur : ILinearOperator, IFrameOperator
{
    // Light from further away than this is too smooth for the data to say where it came from.
    internal const int WidestMargin = 16, DeepestMargin = 3;
    private readonly BlurAxis x, y, z;
    private readonly Workers workers;
    private readonly FourierGrid grid;
    private readonly FourierStack? stack;

    // A spectrum for each kernel, or for each frequency along z.
    private readonly ComplexLanes[][] transfers;
    private (int At, float Factor)[]? edges;
    private ComplexLanes[]? spectrum;

    /// <summary>Prepares the blur for data of one shape.</summary>
    public Blur(Kernel kernel, Shape data, Boundary boundary, Workers workers)
        : this([kernel], data, boundary, workers)
    {
    }

    /// <summary>Prepares a blur with one flat kernel for each channel, or one kernel for all.</summary>
    public Blur(IReadOnlyList<Kernel> kernels, Shape data, Boundary boundary, Workers workers)
        : this(kernels, data, boundary, workers, null)
    {
    }

    /// <summary>With open borders of these widths, where they are not to follow from the kernels.</summary>
    internal Blur(IReadOnlyList<Kernel> kernels, Shape data, Boundary boundary, Workers workers, (int Across, int Deep)? margins)
    {
        Kernels = kernels.Distinct().Count() == 1 ? [kernels[0]] : kernels;
        Kernel first = Kernels[0];
        bool open = boundary == Boundary.Open;
        Margin = open ? margins?.Across ?? Math.Min(Kernels.Max(kernel => kernel.Reach(0.99)), WidestMargin) : 0;
        x = BlurAxis.Of(data.Width, Margin, Kernels.Max(each => each.Width - 1 - each.CentreX), Kernels.Max(each => each.CentreX), boundary);
        y = BlurAxis.Of(data.Height, Margin, Kernels.Max(each => each.Height - 1 - each.CentreY), Kernels.Max(each => each.CentreY), boundary);
        z = first.Depth == 1 ? new BlurAxis(0, 0, [.. Enumerable.Range(0, data.Channels)], [])
            : BlurAxis.Of(data.Channels, open ? margins?.Deep ?? Math.Min(first.ReachInDepth(0.9), DeepestMargin) : 0,
                first.Depth - 1 - first.CentreZ, first.CentreZ, boundary);
        (Data, Scene) = (data, new Shape(data.Width + 2 * Margin, data.Height + 2 * Margin, data.Channels + 2 * z.Margin));
        (this.workers, grid) = (workers, new FourierGrid(x.Source.Length, y.Source.Length, workers));
        stack = first.Depth == 1 ? null : new FourierStack(grid, z.Source.Length, workers);
        transfers = stack?.Spectrum(layer => Draw(first, layer, z.Source.Length)) ?? [.. Kernels.Select(kernel =>
        {
            Draw(kernel, 0, 1);
            return grid.Spectrum();
        })];
    }

    /// <summary>One for each channel, or one for all.</summary>
    public IReadOnlyList<Kernel> Kernels { get; }

    /// <inheritdoc/>
    public Shape Scene { get; }

    /// <inheritdoc/>
    public Shape Data { get; }

    /// <summary>The scene's pixels beyond each side of the data.</summary>
    public int Margin { get; }

    Kernel IFrameOperator.Psf => Kernels[0];

    /// <summary>The FFT's grid, slowest axis first.</summary>
    internal BlurAxis[] Axes => [z, y, x];

    /// <inheritdoc/>
    public void Apply(float[] scene, float[] data) => Filter(default, layer => Unfold(scene, layer), layer => Unload(data, Data, layer));

    /// <inheritdoc/>
    public void Adjoint(float[] data, float[] scene)
    {
        Clear(scene);
        Filter(new Transfer(Conjugate: true), layer => Load(data, Data, layer), layer => Fold(scene, layer));
    }

    /// <inheritdoc/>
    public void Precondition(float[] scene, float shift) => Filter(new Transfer(Shift: shift), scene);

    void IFrameOperator.Precondition(float[] scene, Transfer how) => Filter(how, scene);

    /// <summary>The part of a scene that lies under the data.</summary>
    public float[] Crop(float[] scene)
    {
        var data = new float[Data.Length];
        for (int channel = 0; channel < Data.Channels; channel++)
        {
            for (int row = 0; row < Data.Height; row++)
                Row(scene, Scene, channel + z.Margin, row + Margin).Slice(Margin, Data.Width).CopyTo(Row(data, Data, channel, row));
        }

        return data;
    }

    /// <summary>A scene made from an image of the data's shape, by repeating its edges over the margin.</summary>
    public float[] Extend(float[] data)
    {
        var scene = new float[Scene.Length];
        for (int channel = 0; channel < Scene.Channels; channel++)
        {
            for (int row = 0; row < Scene.Height; row++)
            {
                Span<float> from = Row(
                    data, Data, Math.Clamp(channel - z.Margin, 0, Data.Channels - 1), Math.Clamp(row - Margin, 0, Data.Height - 1));
                Span<float> to = Row(scene, Scene, channel, row);
                to[..Margin].Fill(from[0]);
                from.CopyTo(to[Margin..]);
                to[^Margin..].Fill(from[^1]);
            }
        }

        return scene;
    }

    /// <summary>For one plane: Σ Pⱼ ∗ (cⱼ u), for the kernels Pⱼ and their shares cⱼ. Adding the spectra saves transforms.</summary>
    internal void ApplyMixed(float[] scene, float[][] shares, float[] data)
    {
        spectrum ??= new ComplexLanes[transfers[0].Length];
        Array.Clear(spectrum);
        foreach (var (share, transfer) in shares.Zip(transfers))
        {
            Unfold(scene, 0, share);
            grid.AddSpectrum(transfer, spectrum);
        }

        grid.Invert(spectrum);
        Unload(data, Data, 0);
    }

    internal void AdjointMixed(float[] data, float[][] shares, float[] scene)
    {
        Clear(scene);
        Load(data, Data, 0);
        spectrum = grid.Spectrum(spectrum);
        foreach (var (share, transfer) in shares.Zip(transfers))
        {
            grid.Invert(spectrum, adjointOf: transfer);
            Fold(scene, 0, share);
        }
    }

    /// <summary>
    /// <see cref="Precondition"/> for a volume. Little but the prior holds the broad shapes that a microscope cannot place in depth, and
    /// it holds them weakly, so they take long steps. A voxel that stands for all beyond an edge takes short ones.
    /// </summary>
    internal void PreconditionVolume(float[] scene, float shift)
    {
        const float Stiffness = 3, Knee = 1.5f;
        edges ??= Edges();
        Damp();
        Filter(new Transfer(Shift: Stiffness * shift) { Knee = Knee }, scene);
        Damp();

        void Damp()
        {
            foreach (var (at, factor) in edges)
                scene[at] *= factor;
        }
    }

    private (int At, float Factor)[] Edges()
    {
        float[] ones = new float[Data.Length], cover = new float[Scene.Length];
        Array.Fill(ones, 1);
        Adjoint(ones, cover);
        return [.. Enumerable.Range(0, cover.Length).Where(i => cover[i] > 1.01f).Select(i => (i, 1 / MathF.Sqrt(cover[i])))];
    }

    private static Span<float> Row(float[] image, Shape shape, int channel, int row) =>
        image.AsSpan((channel * shape.Height + row) * shape.Width, shape.Width);

    private void Clear(float[] scene) => workers.EachChunk(scene.Length, (start, count) => Array.Clear(scene, start, count));

    private void Filter(Transfer how, float[] scene) => Filter(how, layer => Load(scene, Scene, layer), layer => Unload(scene, Scene, layer));

    // Each layer of the grid is loaded, filtered and unloaded. Those of a volume are all loaded first.
    private void Filter(Transfer how, Action<int> load, Action<int> unload)
    {
        stack?.Filter(transfers, how, load, unload);
        for (int layer = 0; stack is null && layer < Data.Channels; layer++)
        {
            load(layer);
            grid.Filter(transfers[layer % transfers.Length], how);
            unload(layer);
        }
    }

    // Fills the grid with a layer of the scene, or with a share of each of its pixels, and goes on past its edges.
    private void Unfold(float[] scene, int layer, float[]? share = null) => grid.EachRow(grid.Height, row =>
    {
        Span<float> from = Row(scene, Scene, z.Source[layer], y.Source[row]), to = grid.Row(row), inside = to.Slice(x.SceneStart, Scene.Width);
        if (share is null)
            from.CopyTo(inside);
        else
            TensorPrimitives.Multiply(from, Row(share, Scene, 0, y.Source[row]), inside);
        foreach (int column in x.Outside)
            to[column] = inside[x.Source[column]];
    });

    // Adds the adjoint of that to the scene.
    private void Fold(float[] scene, int layer, float[]? share = null)
    {
        // The rows outside the scene fold onto rows that others have too, so they wait their turn.
        grid.EachRow(Scene.Height, row => FoldRow(y.SceneStart + row));
        Array.ForEach(y.Outside, FoldRow);

        void FoldRow(int row)
        {
            Span<float> to = Row(scene, Scene, z.Source[layer], y.Source[row]), from = grid.Row(row), inside = from.Slice(x.SceneStart, Scene.Width);
            foreach (int column in x.Outside)
                inside[x.Source[column]] += from[column];
            if (share is null)
                TensorPrimitives.Add(to, inside, to);
            else
                TensorPrimitives.MultiplyAdd(inside, Row(share, Scene, 0, y.Source[row]), to, to);
        }
    }

    private void Draw(Kernel kernel, int layer, int layers)
    {
        grid.Clear();
        for (int slice = Kernel.Modulo(layer + kernel.CentreZ, layers); slice < kernel.Depth; slice += layers)
            kernel.Wrap(grid.Width, grid.Height, (column, row, value) => grid.Row(row)[column] += value, slice);
    }

    // Where an image of the data's shape or of the scene's lies: its channel in this layer, and its inset from the scene's edge.
    private (int Channel, int Inset) Place(Shape shape, int layer) =>
        (layer - z.SceneStart - (Scene.Channels - shape.Channels) / 2, (Scene.Width - shape.Width) / 2);

    private void Load(float[] image, Shape shape, int layer)
    {
        var (channel, inset) = Place(shape, layer);
        grid.EachRow(grid.Height, row =>
        {
            grid.Row(row).Clear();
            if ((uint)channel < shape.Channels && row - y.SceneStart - inset is var own && (uint)own < shape.Height)
                Row(image, shape, channel, own).CopyTo(grid.Row(row)[(x.SceneStart + inset)..]);
        });
    }

    private void Unload(float[] image, Shape shape, int layer)
    {
        var (channel, inset) = Place(shape, layer);
        grid.EachRow((uint)channel < shape.Channels ? shape.Height : 0, row =>
            grid.Row(y.SceneStart + inset + row).Slice(x.SceneStart + inset, shape.Width).CopyTo(Row(image, shape, channel, row)));
    }
}

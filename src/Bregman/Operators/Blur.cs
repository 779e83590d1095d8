using System.Numerics;
using System.Numerics.Tensors;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Operators;

/// <summary>
/// Convolution by FFT, channel by channel. With open borders the scene is larger than the data by <see cref="Margin"/> on
/// each side, and its outermost pixels stand for everything beyond. An instance serves one caller at a time.
/// </summary>
public sealed class Blur : ILinearOperator
{
    // Light from further away than this is too smooth for the data to say where it came from.
    private const int WidestMargin = 16;
    private readonly Axis x, y;
    private readonly FourierGrid grid;
    private readonly ComplexLanes[][] transfers;
    private (float Shift, ComplexLanes[][] Transfers)? inverse;

    /// <summary>Prepares the blur for data of one shape.</summary>
    public Blur(Kernel kernel, Shape data, Boundary boundary, Workers workers)
        : this([kernel], data, boundary, workers)
    {
    }

    /// <summary>Prepares a blur with one kernel for each channel, or one for all.</summary>
    public Blur(IReadOnlyList<Kernel> kernels, Shape data, Boundary boundary, Workers workers)
    {
        Kernels = kernels.Distinct().Count() == 1 ? [kernels[0]] : kernels;
        Margin = boundary == Boundary.Open ? Math.Min(Kernels.Max(kernel => kernel.Reach(0.99)), WidestMargin) : 0;
        (Data, Scene) = (data, data with { Width = data.Width + 2 * Margin, Height = data.Height + 2 * Margin });
        x = Axis.Of(data.Width, Margin, Kernels.Max(kernel => kernel.Width - 1 - kernel.CentreX), Kernels.Max(kernel => kernel.CentreX), boundary);
        y = Axis.Of(data.Height, Margin, Kernels.Max(kernel => kernel.Height - 1 - kernel.CentreY), Kernels.Max(kernel => kernel.CentreY), boundary);
        grid = new FourierGrid(x.Source.Length, y.Source.Length, workers);
        transfers = [.. Kernels.Select(kernel =>
        {
            grid.Clear();
            kernel.Wrap(grid.Width, grid.Height, (column, row, value) => grid.Row(row)[column] += value);
            return grid.Spectrum();
        })];
    }

    /// <summary>One for each channel, or one for all.</summary>
    public IReadOnlyList<Kernel> Kernels { get; }

    /// <inheritdoc/>
    public Shape Scene { get; }

    /// <inheritdoc/>
    public Shape Data { get; }

    /// <summary>The scene's pixels beyond each edge of the data.</summary>
    public int Margin { get; }

    /// <inheritdoc/>
    public void Apply(float[] scene, float[] data)
    {
        for (int channel = 0; channel < Data.Channels; channel++)
        {
            for (int row = 0; row < grid.Height; row++)
            {
                Span<float> from = Row(scene, Scene, channel, y.Source[row]), to = grid.Row(row);
                from.CopyTo(to[x.SceneStart..]);
                foreach (int column in x.Outside)
                    to[column] = from[x.Source[column]];
            }

            grid.Filter(transfers[channel % transfers.Length], conjugate: false);
            Unload(data, Data, channel, Margin);
        }
    }

    /// <inheritdoc/>
    public void Adjoint(float[] data, float[] scene)
    {
        Array.Clear(scene);
        for (int channel = 0; channel < Data.Channels; channel++)
        {
            Load(data, Data, channel, Margin);
            grid.Filter(transfers[channel % transfers.Length], conjugate: true);
            for (int row = 0; row < grid.Height; row++)
            {
                Span<float> from = grid.Row(row), to = Row(scene, Scene, channel, y.Source[row]);
                TensorPrimitives.Add(to, from.Slice(x.SceneStart, Scene.Width), to);
                foreach (int column in x.Outside)
                    to[x.Source[column]] += from[column];
            }
        }
    }

    /// <inheritdoc/>
    public void Precondition(float[] scene, float shift)
    {
        if (inverse?.Shift != shift)
        {
            inverse = (shift, Array.ConvertAll(transfers, transfer => Array.ConvertAll(transfer, h =>
                new ComplexLanes(Vector<float>.One / (h.Re * h.Re + h.Im * h.Im + new Vector<float>(shift)), default))));
        }

        for (int channel = 0; channel < Scene.Channels; channel++)
        {
            Load(scene, Scene, channel, 0);
            grid.Filter(inverse.Value.Transfers[channel % transfers.Length], conjugate: false);
            Unload(scene, Scene, channel, 0);
        }
    }

    /// <summary>The part of a scene that lies under the data.</summary>
    public float[] Crop(float[] scene)
    {
        var data = new float[Data.Length];
        for (int channel = 0; channel < Data.Channels; channel++)
        {
            for (int row = 0; row < Data.Height; row++)
                Row(scene, Scene, channel, row + Margin).Slice(Margin, Data.Width).CopyTo(Row(data, Data, channel, row));
        }

        return data;
    }

    /// <summary>A scene made from an image of the data's shape, by repeating its edges over the margin.</summary>
    public float[] Extend(float[] data)
    {
        var scene = new float[Scene.Length];
        for (int channel = 0; channel < Data.Channels; channel++)
        {
            for (int row = 0; row < Scene.Height; row++)
            {
                Span<float> from = Row(data, Data, channel, Math.Clamp(row - Margin, 0, Data.Height - 1));
                Span<float> to = Row(scene, Scene, channel, row);
                to[..Margin].Fill(from[0]);
                from.CopyTo(to[Margin..]);
                to[^Margin..].Fill(from[^1]);
            }
        }

        return scene;
    }

    private static Span<float> Row(float[] image, Shape shape, int channel, int row) =>
        image.AsSpan((channel * shape.Height + row) * shape.Width, shape.Width);

    private void Load(float[] image, Shape shape, int channel, int inset)
    {
        grid.Clear();
        for (int row = 0; row < shape.Height; row++)
            Row(image, shape, channel, row).CopyTo(grid.Row(y.SceneStart + inset + row)[(x.SceneStart + inset)..]);
    }

    private void Unload(float[] image, Shape shape, int channel, int inset)
    {
        for (int row = 0; row < shape.Height; row++)
            grid.Row(y.SceneStart + inset + row).Slice(x.SceneStart + inset, shape.Width).CopyTo(Row(image, shape, channel, row));
    }

    /// <summary>One axis of the FFT grid: the scene pixel behind each position, and the positions outside the scene.</summary>
    private sealed record Axis(int SceneStart, int[] Source, int[] Outside)
    {
        public static Axis Of(int data, int margin, int behind, int ahead, Boundary boundary)
        {
            bool wraps = boundary == Boundary.Periodic, exact = wraps && Fft.IsFast(data);
            int before = exact ? 0 : Math.Max(behind, margin), after = exact ? 0 : Math.Max(ahead, margin);
            int start = before - margin, scene = data + 2 * margin;
            int[] positions = [.. Enumerable.Range(0, Fft.NextFast(before + data + after))];
            return new Axis(
                start,
                Array.ConvertAll(positions, i => wraps ? Kernel.Modulo(i - start, scene) : Math.Clamp(i - start, 0, scene - 1)),
                Array.FindAll(positions, i => i < start || i >= start + scene));
        }
    }
}

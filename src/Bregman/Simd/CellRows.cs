using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// Moves between an image and the rows of cells that the network reads, and back for the gradient. A cell holds t for each
/// channel and pixel, then the contrast input for each. Pixels past an edge repeat the edge, and their gradient folds onto it.
/// </summary>
internal sealed class CellRows(ModelHeader model, Shape shape, int cells)
{
    private readonly int cell = model.Architecture.Cell;
    private readonly float[] levels = new float[cells * model.Architecture.Cell], other = new float[cells * model.Architecture.Cell];

    private int ContrastOffset => shape.Channels * cell * cell;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(float[] image, int cellRow, Span<float> row)
    {
        int channels = row.Length / cells, contrast = ContrastOffset;
        for (int line = 0; line < shape.Channels * cell; line++)
        {
            ReadLevels(image, Start(cellRow, line));
            TensorPrimitives.Log(other, other);
            for (int phase = 0; phase < cell; phase++)
            {
                for (int x = phase, at = line * cell + phase; x < levels.Length; x += cell, at += channels)
                    (row[at], row[at + contrast]) = (levels[x], Architecture.ContrastGain * other[x]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(float[] image, int cellRow, ReadOnlySpan<float> row, float[] gradient)
    {
        int channels = row.Length / cells, contrast = ContrastOffset;
        float scale = model.Weight * model.InputScale;
        for (int line = 0; line < shape.Channels * cell; line++)
        {
            int start = Start(cellRow, line);
            ReadLevels(image, start);
            TensorPrimitives.Divide(levels, other, other);
            for (int phase = 0; phase < cell; phase++)
            {
                for (int x = phase, at = line * cell + phase; x < levels.Length; x += cell, at += channels)
                    other[x] = scale * (row[at] + 2 * Architecture.ContrastGain * other[x] * row[at + contrast]);
            }

            Span<float> to = gradient.AsSpan(start, shape.Width);
            TensorPrimitives.Add(to, other.AsSpan(cell, shape.Width), to);
            to[0] += (float)Numerics.Sums.Of(other.AsSpan(0, cell));
            to[^1] += (float)Numerics.Sums.Of(other.AsSpan(cell + shape.Width));
        }
    }

    private int Start(int cellRow, int line) =>
        (line / cell * shape.Height + Math.Clamp((cellRow - 1) * cell + line % cell, 0, shape.Height - 1)) * shape.Width;

    // Leaves t in levels, and t² + knee in other.
    private void ReadLevels(float[] image, int start)
    {
        TensorPrimitives.Multiply(image.AsSpan(start, shape.Width), model.InputScale, levels.AsSpan(cell));
        levels.AsSpan(0, cell).Fill(levels[cell]);
        levels.AsSpan(cell + shape.Width).Fill(levels[cell + shape.Width - 1]);
        TensorPrimitives.MultiplyAdd(levels, levels, Architecture.ContrastKnee, other);
    }
}

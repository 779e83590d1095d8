using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman.Simd;

/// <summary>
/// Moves between an image and the rows of cells that the network reads, and back for the gradient. A cell holds the first view
/// of each channel and pixel, then the second, then the map of γ. Pixels past an edge repeat the edge, and their gradient folds
/// onto it; only a DRUNet's border is zero.
/// </summary>
internal sealed class CellRows(ModelHeader model, Shape shape, Shape grid)
{
    private readonly int cell = model.Architecture.Cell, cells = grid.Width + 2, second = model.Architecture.CellLength();
    private readonly Family family = model.Architecture.Family;
    private readonly float[] levels = new float[(grid.Width + 2) * model.Architecture.Cell];
    private readonly float[] other = new float[(grid.Width + 2) * model.Architecture.Cell];

    public float Gamma { get; set; }

    /// <summary>The factor on the gradient.</summary>
    public float Weight { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(float[] image, int cellRow, Span<float> row)
    {
        int channels = row.Length / cells;
        for (int line = 0; line < shape.Channels * cell; line++)
        {
            ReadLevels(image, Start(cellRow, line));
            MakeViews();
            for (int phase = 0; phase < cell; phase++)
            {
                for (int x = phase, at = line * cell + phase; x < levels.Length; x += cell, at += channels)
                    row[at] = levels[x];
                for (int x = phase, at = second + line * cell + phase; family != Family.DruNet && x < levels.Length; x += cell, at += channels)
                    row[at] = other[x];
            }
        }

        float map = family == Family.DruNet ? 1 / Gamma : MathF.Log(Gamma / Views.MiddleGamma);
        for (int at = channels - 1; family != Family.Photon && at < row.Length; at += channels)
            row[at] = map;
        ClearBorder(cellRow, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(float[] image, int cellRow, Span<float> row, float[] gradient)
    {
        ClearBorder(cellRow, row);
        int channels = row.Length / cells, offset = family == Family.DruNet ? 0 : second;
        float scale = Weight * model.InputScale;
        for (int line = 0; line < shape.Channels * cell; line++)
        {
            ReadLevels(image, Start(cellRow, line));
            MakeSlopes();
            for (int phase = 0; phase < cell; phase++)
            {
                for (int x = phase, at = line * cell + phase; x < levels.Length; x += cell, at += channels)
                    other[x] = scale * (levels[x] * row[at] + other[x] * row[at + offset]);
            }

            Fold(gradient, Start(cellRow, line));
        }
    }

    /// <summary>Turns a row of a DRUNet's output N into r = N − v.</summary>
    public void SubtractImage(float[] image, int y, Span<float> row)
    {
        for (int channel = 0, channels = row.Length / grid.Width; channel < shape.Channels; channel++)
        {
            ReadLevels(image, Start(y + 1, channel));
            for (int x = 0; x < grid.Width; x++)
                row[x * channels + channel] -= levels[x + 1];
        }
    }

    /// <summary>Adds the part of a DRUNet's gradient that does not pass through N.</summary>
    public void SubtractResidual(int y, ReadOnlySpan<float> row, float[] gradient)
    {
        for (int channel = 0, channels = row.Length / grid.Width; channel < shape.Channels; channel++)
        {
            Array.Clear(other);
            for (int x = 0; x < grid.Width; x++)
                other[x + 1] = -Weight * model.InputScale * row[x * channels + channel];
            Fold(gradient, Start(y + 1, channel));
        }
    }

    /// <summary>Writes a row of r, which has one value for each of a cell's, as pixels.</summary>
    public void Write(int y, ReadOnlySpan<float> row, float[] result)
    {
        for (int line = 0, channels = row.Length / grid.Width; line < shape.Channels * cell; line++)
        {
            for (int x = 0, start = Start(y + 1, line); y * cell + line % cell < shape.Height && x < shape.Width; x++)
                result[start + x] = row[x / cell * channels + line * cell + x % cell];
        }
    }

    private int Start(int cellRow, int line) =>
        (line / cell * shape.Height + Math.Clamp((cellRow - 1) * cell + line % cell, 0, shape.Height - 1)) * shape.Width;

    private void ReadLevels(float[] image, int start)
    {
        TensorPrimitives.Multiply(image.AsSpan(start, shape.Width), model.InputScale, levels.AsSpan(cell));
        levels.AsSpan(0, cell).Fill(levels[cell]);
        levels.AsSpan(cell + shape.Width).Fill(levels[cell + shape.Width - 1]);
    }

    // Replaces the levels by the first view, and leaves the second in other.
    private void MakeViews()
    {
        if (family == Family.Photon)
        {
            TensorPrimitives.MultiplyAdd(levels, levels, Views.ContrastKnee, other);
            TensorPrimitives.Log(other, other);
            TensorPrimitives.Multiply(other, Views.ContrastGain, other);
        }
        else if (family != Family.DruNet)
        {
            TensorPrimitives.Multiply(levels, Views.LevelGain, other);
            if (family == Family.Burg)
            {
                TensorPrimitives.Max(levels, Views.LeastValue, levels);
                TensorPrimitives.Log(levels, levels);
            }

            TensorPrimitives.Multiply(levels, MathF.Sqrt(Gamma), levels);
        }
    }

    // The same for the views' derivatives.
    private void MakeSlopes()
    {
        if (family == Family.Photon)
        {
            TensorPrimitives.MultiplyAdd(levels, levels, Views.ContrastKnee, other);
            TensorPrimitives.Divide(levels, other, other);
            TensorPrimitives.Multiply(other, 2 * Views.ContrastGain, other);
        }
        else
        {
            Array.Fill(other, family == Family.DruNet ? 0 : Views.LevelGain);
        }

        if (family == Family.Burg)
        {
            TensorPrimitives.Max(levels, Views.LeastValue, levels);
            TensorPrimitives.Divide(MathF.Sqrt(Gamma), levels, levels);
        }
        else
        {
            Array.Fill(levels, family == Family.Gaussian ? MathF.Sqrt(Gamma) : 1);
        }
    }

    private void Fold(float[] gradient, int start)
    {
        Span<float> to = gradient.AsSpan(start, shape.Width);
        TensorPrimitives.Add(to, other.AsSpan(cell, shape.Width), to);
        to[0] += (float)Numerics.Sums.Of(other.AsSpan(0, cell));
        to[^1] += (float)Numerics.Sums.Of(other.AsSpan(cell + shape.Width));
    }

    private void ClearBorder(int cellRow, Span<float> row)
    {
        if (family != Family.DruNet)
            return;
        int width = cellRow == 0 || cellRow > grid.Height ? row.Length : row.Length / cells;
        row[..width].Clear();
        row[^width..].Clear();
    }
}

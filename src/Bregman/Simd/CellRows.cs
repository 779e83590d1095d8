using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Faint.Bregman.Models;
using Faint.Bregman.Networks;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Simd;

/// <summary>
/// Moves between an image and the rows of cells that the network reads, and back for the gradient. A cell holds the first view
/// of each channel and pixel, then the second, then the map of γ. Pixels past an edge repeat the edge, and their gradient folds
/// onto it; only a DRUNet's border is zero. The columns count the border.
/// </summary>
internal sealed class CellRows(ModelHeader model, Shape shape, Shape grid, Interval columns)
{
    private readonly int cell = model.Architecture.Cell, second = model.Architecture.CellLength();
    private readonly Family family = model.Architecture.Family;
    private readonly float[] levels = new float[columns.Length * model.Architecture.Cell];
    private readonly float[] other = new float[columns.Length * model.Architecture.Cell];

    // The first pixel, which may lie past the edge, and those that lie within the image.
    private int Left => (columns.First - 1) * cell;

    private Interval Inside => new(Math.Max(Left, 0), Math.Min(Left + levels.Length, shape.Width));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Evaluation call, int cellRow, Span<float> row)
    {
        int channels = row.Length / columns.Length;
        for (int line = 0; line < shape.Channels * cell; line++)
        {
            ReadLevels(call.Image, Start(cellRow, line));
            MakeViews(call.Gamma);
            for (int phase = 0; phase < cell; phase++)
            {
                for (int x = phase, at = line * cell + phase; x < levels.Length; x += cell, at += channels)
                    row[at] = levels[x];
                for (int x = phase, at = second + line * cell + phase; family != Family.DruNet && x < levels.Length; x += cell, at += channels)
                    row[at] = other[x];
            }
        }

        float map = family == Family.DruNet ? 1 / call.Gamma : MathF.Log(call.Gamma / Views.MiddleGamma);
        for (int at = channels - 1; family != Family.Photon && at < row.Length; at += channels)
            row[at] = map;
        ClearBorder(cellRow, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(Evaluation call, int cellRow, Span<float> row)
    {
        ClearBorder(cellRow, row);
        int channels = row.Length / columns.Length, offset = family == Family.DruNet ? 0 : second;
        float scale = call.Weight * model.InputScale;
        for (int line = 0; line < shape.Channels * cell; line++)
        {
            ReadLevels(call.Image, Start(cellRow, line));
            MakeSlopes(call.Gamma);
            for (int phase = 0; phase < cell; phase++)
            {
                for (int x = phase, at = line * cell + phase; x < levels.Length; x += cell, at += channels)
                    other[x] = scale * (levels[x] * row[at] + other[x] * row[at + offset]);
            }

            Fold(call.Result, Start(cellRow, line));
        }
    }

    /// <summary>Turns a row of a DRUNet's output N into r = N − v.</summary>
    public void SubtractImage(Evaluation call, int y, Span<float> row)
    {
        for (int channel = 0, channels = row.Length / columns.Length; channel < shape.Channels; channel++)
        {
            ReadLevels(call.Image, Start(y + 1, channel));
            for (int x = 0; x < levels.Length; x++)
                row[x * channels + channel] -= levels[x];
        }
    }

    /// <summary>Adds the part of a DRUNet's gradient that does not pass through N.</summary>
    public void SubtractResidual(Evaluation call, int y, ReadOnlySpan<float> row)
    {
        for (int channel = 0, channels = row.Length / columns.Length; channel < shape.Channels; channel++)
        {
            for (int x = 0; x < other.Length; x++)
                other[x] = -call.Weight * model.InputScale * row[x * channels + channel];
            Fold(call.Result, Start(y + 1, channel));
        }
    }

    /// <summary>Writes a row of r, which has one value for each of a cell's, as pixels.</summary>
    public void Write(Evaluation call, int y, ReadOnlySpan<float> row)
    {
        for (int line = 0, channels = row.Length / columns.Length, count = Inside.Length; line < shape.Channels * cell; line++)
        {
            for (int x = 0, start = Start(y + 1, line) + Left; y * cell + line % cell < shape.Height && x < count; x++)
                call.Result[start + x] = row[x / cell * channels + line * cell + x % cell];
        }
    }

    private int Start(int cellRow, int line) =>
        (line / cell * shape.Height + Math.Clamp((cellRow - 1) * cell + line % cell, 0, shape.Height - 1)) * shape.Width;

    private void ReadLevels(float[] image, int start)
    {
        var (first, last) = Inside.Shifted(-Left);
        TensorPrimitives.Multiply(image.AsSpan(start + Inside.First, Inside.Length), model.InputScale, levels.AsSpan(first));
        levels.AsSpan(0, first).Fill(levels[first]);
        levels.AsSpan(last).Fill(levels[last - 1]);
    }

    // Replaces the levels by the first view, and leaves the second in other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MakeViews(float gamma)
    {
        if (family == Family.Photon)
        {
            // The library's own loop would run unoptimised through most of the first evaluation.
            for (int x = 0; x < levels.Length; x += Vectors.Lanes)
                other.Put(x, Views.ContrastGain * Vector.Log(levels.At(x) * levels.At(x) + Vectors.All(Views.ContrastKnee)));
        }
        else if (family != Family.DruNet)
        {
            TensorPrimitives.Multiply(levels, Views.LevelGain, other);
            if (family == Family.Burg)
            {
                TensorPrimitives.Max(levels, Views.LeastValue, levels);
                TensorPrimitives.Log(levels, levels);
            }

            TensorPrimitives.Multiply(levels, MathF.Sqrt(gamma), levels);
        }
    }

    // The same for the views' derivatives.
    private void MakeSlopes(float gamma)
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
            TensorPrimitives.Divide(MathF.Sqrt(gamma), levels, levels);
        }
        else
        {
            Array.Fill(levels, family == Family.Gaussian ? MathF.Sqrt(gamma) : 1);
        }
    }

    private void Fold(float[] gradient, int start)
    {
        var (first, last) = Inside.Shifted(-Left);
        Span<float> to = gradient.AsSpan(start + Inside.First, Inside.Length);
        TensorPrimitives.Add(to, other.AsSpan(first..last), to);
        to[0] += (float)Sums.Of(other.AsSpan(0, first));
        to[^1] += (float)Sums.Of(other.AsSpan(last));
    }

    private void ClearBorder(int cellRow, Span<float> row)
    {
        if (family != Family.DruNet)
            return;
        if (cellRow == 0 || cellRow > grid.Height)
            row.Clear();
        if (columns.Holds(0))
            row[..(row.Length / columns.Length)].Clear();
        if (columns.Holds(grid.Width + 1))
            row[^(row.Length / columns.Length)..].Clear();
    }
}

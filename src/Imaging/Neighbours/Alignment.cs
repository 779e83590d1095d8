using System.Numerics;
using System.Runtime.CompilerServices;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Imaging.Neighbours;

/// <summary>
/// A neighbour on a plane's own pixels. Its noise is taken from the nearest pixel, which keeps that white, and only its guide from
/// between them, by the slopes and curvatures there.
/// </summary>
internal sealed class Alignment(Shape plane, Workers workers)
{
    // What a count's variance is taken to be where there is no light.
    private const float LeastVariance = 0.3f;

    public float[] Counts { get; } = new float[plane.Length];

    /// <summary>Zero where the neighbour has no such pixel.</summary>
    public float[] Weights { get; } = new float[plane.Length];

    /// <summary>The squared difference of the two guides, over the noise's variance.</summary>
    public float[] Scores { get; } = new float[plane.Length];

    public void Take(Neighbour other, float[] guide, Flow flow) => workers.For(plane.Length).Split(plane.Height, (_, from, to) =>
    {
        float[] across = new float[plane.Width], down = new float[plane.Width];
        for (int y = from; y < to; y++)
        {
            flow.Row(y, across, down);
            TakeRow(other, guide, y, across, down);
        }
    });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Rise(Vector<float> offset, Vector<float> before, Vector<float> middle, Vector<float> after) =>
        offset * (after - before + offset * (after + before - 2 * middle)) * 0.5f;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeRow(Neighbour other, float[] guide, int y, float[] across, float[] down)
    {
        for (int x = 0; x < plane.Width; x += Lanes)
        {
            if (x + Lanes <= plane.Width && TryTakeVector(other, guide, x, y, across.At(x), down.At(x)))
                continue;
            for (int own = x; own < Math.Min(x + Lanes, plane.Width); own++)
                TakePixel(other, guide, own, y, across[own], down[own]);
        }
    }

    // A vector of pixels moves by one whole shift, or a few, and each shift is read at once. False if one reaches the plane's edge.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTakeVector(Neighbour other, float[] guide, int x, int y, Vector<float> across, Vector<float> down)
    {
        int width = plane.Width, i = y * width + x;
        Vector<int> columns = Vector.ConvertToInt32Native(Vector.Round(across)), rows = Vector.ConvertToInt32Native(Vector.Round(down));
        Vector<float> restAcross = across - Vector.ConvertToSingle(columns), restDown = down - Vector.ConvertToSingle(rows);
        Vector<float> middle = default, rise = default, weight = default, counts = default;
        Vector<int> taken = default;
        for (int lane = 0; lane >= 0; lane = Vector.IndexOf(taken, 0))
        {
            int column = x + columns[lane], row = y + rows[lane], at = row * width + column;
            if (column < 1 || column >= width - Lanes || row < 1 || row >= plane.Height - 1)
                return false;
            Vector<int> alike = Vector.Equals(columns, new Vector<int>(column - x)) & Vector.Equals(rows, new Vector<int>(row - y));
            Vector<float> there = other.Guide.At(at), slope = Rise(restAcross, other.Guide.At(at - 1), there, other.Guide.At(at + 1))
                + Rise(restDown, other.Guide.At(at - width), there, other.Guide.At(at + width));
            middle = Vector.ConditionalSelect(alike, there, middle);
            rise = Vector.ConditionalSelect(alike, slope, rise);
            weight = Vector.ConditionalSelect(alike, other.Weights.At(at), weight);
            counts = Vector.ConditionalSelect(alike, other.Counts.At(at), counts);
            taken |= alike;
        }

        Vector<float> difference = middle + rise - guide.At(i);
        Weights.Put(i, weight);
        Counts.Put(i, Vector.GreaterThan<float>(weight, default) & (counts + rise));
        Scores.Put(i, weight * difference * difference / (Vector.MaxNative(guide.At(i) + difference * 0.5f, default) + All(LeastVariance)));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakePixel(Neighbour other, float[] guide, int x, int y, float across, float down)
    {
        int width = plane.Width, i = y * width + x;
        int column = x + float.ConvertToIntegerNative<int>(MathF.Round(across)), row = y + float.ConvertToIntegerNative<int>(MathF.Round(down));
        if ((uint)column >= width || (uint)row >= plane.Height)
        {
            Counts[i] = Weights[i] = Scores[i] = 0;
            return;
        }

        int at = row * width + column;
        float middle = other.Guide[at], weight = Weights[i] = other.Weights[at];
        float rise = column == 0 || row == 0 || column == width - 1 || row == plane.Height - 1 ? 0
            : (Rise(All(x + across - column), All(other.Guide[at - 1]), All(middle), All(other.Guide[at + 1]))
                + Rise(All(y + down - row), All(other.Guide[at - width]), All(middle), All(other.Guide[at + width])))[0];
        float difference = middle + rise - guide[i];
        Counts[i] = weight > 0 ? other.Counts[at] + rise : 0;
        Scores[i] = weight * difference * difference / (float.MaxNative(guide[i] + difference / 2, 0) + LeastVariance);
    }
}

/// <summary>A plane's counts, their weights, and the first estimate of their means.</summary>
internal sealed record Neighbour(float[] Counts, float[] Weights, float[] Guide);

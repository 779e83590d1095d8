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

    // Nearly every vector of pixels moves by one whole shift, and so can be read at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeRow(Neighbour other, float[] guide, int y, float[] across, float[] down)
    {
        int width = plane.Width;
        for (int x = 0, i = y * width; x < width; x += Lanes, i += Lanes)
        {
            Vector<float> wholeAcross = Vector.Round(across.At(x)), wholeDown = Vector.Round(down.At(x));
            int column = x + float.ConvertToIntegerNative<int>(wholeAcross[0]), row = y + float.ConvertToIntegerNative<int>(wholeDown[0]);
            if (x + Lanes > width || column < 1 || column + Lanes >= width || row < 1 || row + 1 >= plane.Height
                || wholeAcross != All(wholeAcross[0]) || wholeDown != All(wholeDown[0]))
            {
                for (int own = x; own < Math.Min(x + Lanes, width); own++)
                    TakePixel(other, guide, own, y, across[own], down[own]);
                continue;
            }

            int at = row * width + column;
            Vector<float> middle = other.Guide.At(at), weight = other.Weights.At(at);
            Vector<float> rise = Rise(across.At(x) - wholeAcross, other.Guide.At(at - 1), middle, other.Guide.At(at + 1))
                + Rise(down.At(x) - wholeDown, other.Guide.At(at - width), middle, other.Guide.At(at + width));
            Vector<float> difference = middle + rise - guide.At(i);
            Weights.Put(i, weight);
            Counts.Put(i, Vector.GreaterThan<float>(weight, default) & (other.Counts.At(at) + rise));
            Scores.Put(i, weight * difference * difference / (Vector.MaxNative(guide.At(i) + difference * 0.5f, default) + All(LeastVariance)));
        }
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

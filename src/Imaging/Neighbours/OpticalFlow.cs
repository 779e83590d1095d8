using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Neighbours;

/// <summary>
/// The smooth motion between two planes, by Horn and Schunck's method from coarse to fine. It minimises
/// Σ ρ(next(x + v) − first(x)) + smoothness · Σ |∇v|² + rest · Σ |v|², with ρ yielding to what does not follow the flow, as a spot.
/// </summary>
internal static class OpticalFlow
{
    private const int Pitch = 4, MostLevels = 4, SmallestSide = 12, Warps = 3, Sweeps = 12;
    private const float OverRelaxation = 1.5f;

    // In units of the noise of a pixel: the difference at which ρ starts to yield, and the two weights.
    private const float Yielding = 0.6f, Smoothness = 1, Rest = 0.02f;

    /// <summary>The planes are mean counts.</summary>
    public static Flow Between(Shape plane, float[] first, float[] next, Workers workers)
    {
        List<(Shape Shape, float[] First, float[] Next)> levels =
            [(Octave.Half(plane), Roots(Halve(plane, first)), Roots(Halve(plane, next)))];
        while (levels.Count < MostLevels && levels[^1] is var (shape, one, other) && Math.Min(shape.Width, shape.Height) >= 2 * SmallestSide)
            levels.Add((Octave.Half(shape), Halve(shape, one), Halve(shape, other)));
        Flow? flow = null;
        foreach (var (shape, one, other) in Enumerable.Reverse(levels))
        {
            flow = flow?.Doubled(shape) ?? Flow.None(shape, Pitch);
            for (int warp = 0; warp < Warps; warp++)
                Relax(flow, Linearise(shape, one, other, flow, workers.For(shape.Length)));
        }

        return flow!.Magnified();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Halve(Shape plane, float[] image)
    {
        Shape half = Octave.Half(plane);
        var means = new float[half.Length];
        for (int y = 0, i = 0; y < half.Height; y++)
        {
            int top = 2 * y * plane.Width, below = Math.Min(2 * y + 1, plane.Height - 1) * plane.Width;
            for (int x = 0; x < plane.Width; x += 2, i++)
            {
                int right = Math.Min(x + 1, plane.Width - 1);
                means[i] = (image[top + x] + image[top + right] + image[below + x] + image[below + right]) / 4;
            }
        }

        return means;
    }

    private static float[] Roots(float[] counts) => Array.ConvertAll(counts, count => 2 * MathF.Sqrt(Math.Max(count, 0) + 0.5f));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Bilinear(float[] image, int width, Vector2 at)
    {
        var (left, top) = (float.ConvertToIntegerNative<int>(at.X), float.ConvertToIntegerNative<int>(at.Y));
        int i = top * width + left;
        float across = at.X - left;
        return float.Lerp(float.Lerp(image[i], image[i + 1], across), float.Lerp(image[i + width], image[i + width + 1], across), at.Y - top);
    }

    // For each node, the sums of g gᵀ and of g (g · v − difference) over its pixels, where g is the slope of the image.
    private static Constraint[] Linearise(Shape shape, float[] first, float[] next, Flow flow, Workers workers)
    {
        var nodes = new Constraint[flow.Shifts.Length];
        workers.Split(flow.Rows, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (_, from, to) =>
        {
            float[] across = new float[shape.Width], down = new float[shape.Width];
            for (int y = Math.Max(from * Pitch, 1); y < Math.Min(to * Pitch, shape.Height - 1); y++)
            {
                flow.Row(y, across, down);
                for (int x = 1, i = y * shape.Width + 1; x < shape.Width - 1; x++, i++)
                {
                    Vector2 there = new(x + across[x], y + down[x]);
                    if (!(there.X >= 0 && there.Y >= 0 && there.X < shape.Width - 1 && there.Y < shape.Height - 1))
                        continue;
                    float difference = Bilinear(next, shape.Width, there) - first[i];
                    Vector2 slope = new Vector2(first[i + 1] - first[i - 1], first[i + shape.Width] - first[i - shape.Width]) / 2;
                    float tolerance = Yielding * Yielding + slope.LengthSquared();
                    Vector2 weighted = slope * (Yielding * Yielding / (tolerance + difference * difference));
                    int node = y / Pitch * flow.Columns + x / Pitch;
                    nodes[node].Diagonal += weighted * slope;
                    nodes[node].Mixed += weighted.X * slope.Y;
                    nodes[node].Pull += weighted * (Vector2.Dot(slope, flow.Shifts[node]) - difference);
                }
            }
        });
        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Relax(Flow flow, Constraint[] nodes)
    {
        Vector2[] shifts = flow.Shifts;
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int y = 0, i = 0; y < flow.Rows; y++)
            {
                for (int x = 0; x < flow.Columns; x++, i++)
                {
                    // Past an edge lies the node itself.
                    Vector2 around = shifts[x > 0 ? i - 1 : i] + shifts[x + 1 < flow.Columns ? i + 1 : i]
                        + shifts[y > 0 ? i - flow.Columns : i] + shifts[y + 1 < flow.Rows ? i + flow.Columns : i];
                    Vector2 diagonal = nodes[i].Diagonal + new Vector2(4 * Smoothness + Rest), pull = nodes[i].Pull + Smoothness * around;
                    float mixed = nodes[i].Mixed, determinant = diagonal.X * diagonal.Y - mixed * mixed;
                    Vector2 best = new Vector2(diagonal.Y * pull.X - mixed * pull.Y, diagonal.X * pull.Y - mixed * pull.X) / determinant;
                    shifts[i] += OverRelaxation * (best - shifts[i]);
                }
            }
        }
    }

    private struct Constraint
    {
        public Vector2 Diagonal, Pull;
        public float Mixed;
    }
}

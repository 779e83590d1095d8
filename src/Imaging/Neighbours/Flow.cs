using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;

namespace Faint.Imaging.Neighbours;

/// <summary>Where each place of one plane has gone in another, in pixels. It is known at the middle of each square of a grid.</summary>
internal sealed class Flow(int columns, int rows, int pitch)
{
    public Vector2[] Shifts { get; } = new Vector2[columns * rows];

    public int Columns => columns;

    public int Rows => rows;

    /// <summary>The root mean square of the shifts.</summary>
    public float Distance => MathF.Sqrt(Shifts.Sum(shift => shift.LengthSquared()) / Shifts.Length);

    /// <summary>No motion, on a grid of this pitch over a plane.</summary>
    public static Flow None(Shape plane, int pitch) => new((plane.Width + pitch - 1) / pitch, (plane.Height + pitch - 1) / pitch, pitch);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector2 At(Vector2 pixel)
    {
        Vector2 node = Vector2.Clamp((pixel + new Vector2(0.5f)) / pitch - new Vector2(0.5f), Vector2.Zero, new Vector2(columns - 1, rows - 1));
        var (left, top) = ((int)node.X, (int)node.Y);
        int i = top * columns + left, right = left + 1 < columns ? 1 : 0, below = top + 1 < rows ? columns : 0;
        return Vector2.Lerp(
            Vector2.Lerp(Shifts[i], Shifts[i + right], node.X - left),
            Vector2.Lerp(Shifts[i + below], Shifts[i + below + right], node.X - left),
            node.Y - top);
    }

    /// <summary>The shifts of one row of pixels, along x and along y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Row(int y, float[] across, float[] down)
    {
        float along = Math.Clamp((y + 0.5f) / pitch - 0.5f, 0, rows - 1);
        int top = (int)along * columns, below = Math.Min((int)along + 1, rows - 1) * columns;
        Vector2 to = Vector2.Lerp(Shifts[top], Shifts[below], along - (int)along);
        for (int column = -1, x = 0; x < across.Length; column++)
        {
            int next = Math.Min(column + 1, columns - 1);
            Vector2 from = to;
            to = Vector2.Lerp(Shifts[top + next], Shifts[below + next], along - (int)along);
            Vector2 step = (to - from) / pitch, shift = from + step * (x - Middle(column));

            // A vector may reach into the next square, which then writes its own.
            int end = Math.Min((int)Middle(column + 1) + 1, across.Length);
            for (; x < end; x += Vectors.Lanes, shift += Vectors.Lanes * step)
            {
                across.Put(x, Vector.CreateSequence(shift.X, step.X));
                down.Put(x, Vector.CreateSequence(shift.Y, step.Y));
            }

            x = end;
        }
    }

    /// <summary>This motion, and then the other.</summary>
    public Flow Then(Flow next) => Map((place, shift) => shift + next.At(place + shift));

    /// <summary>The motion back. Two rounds of the fixed point suffice, since the flow is smooth.</summary>
    public Flow Inverse() => Map((place, shift) => -At(place - At(place - shift)));

    /// <summary>The same motion on a plane of twice the size.</summary>
    public Flow Doubled(Shape plane) => None(plane, pitch).Map((place, _) => 2 * At((place - new Vector2(0.5f)) / 2));

    /// <summary>The same grid over a plane of twice the size.</summary>
    public Flow Magnified()
    {
        var flow = new Flow(columns, rows, 2 * pitch);
        for (int i = 0; i < Shifts.Length; i++)
            flow.Shifts[i] = 2 * Shifts[i];
        return flow;
    }

    private float Middle(int node) => (node + 0.5f) * pitch - 0.5f;

    private Flow Map(Func<Vector2, Vector2, Vector2> change)
    {
        var flow = new Flow(columns, rows, pitch);
        for (int i = 0; i < Shifts.Length; i++)
            flow.Shifts[i] = change(new Vector2(Middle(i % columns), Middle(i / columns)), Shifts[i]);
        return flow;
    }
}

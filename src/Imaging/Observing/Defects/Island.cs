using System.Collections;
using System.Runtime.CompilerServices;

namespace Faint.Imaging.Observing;

/// <summary>Pixels that follow one another in a row of a plane.</summary>
internal readonly record struct PixelRun(int Start, int Length)
{
    public int End => Start + Length;
}

/// <summary>Pixels that touch, side to side, and whose values all lie in one range.</summary>
internal sealed class Island
{
    private Island()
    {
    }

    public List<PixelRun> Runs { get; } = [];

    public int Area { get; private set; }

    /// <summary>The longer side of the rectangle round it.</summary>
    public int Extent { get; private set; }

    /// <summary>How many of its pixels lie on the plane's edge.</summary>
    public int OnEdge { get; private set; }

    public IEnumerable<int> Pixels => Runs.SelectMany(run => Enumerable.Range(run.Start, run.Length));

    /// <summary>The island that holds a pixel. Its pixels are marked as visited.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Island Around(int seed, ReadOnlySpan<float> plane, int width, (float Least, float Most) range, BitArray visited)
    {
        var island = new Island();
        island.Grow(seed, plane, width, range, visited);
        int left = width, right = 0, top = int.MaxValue, bottom = 0;
        for (int k = 0; k < island.Runs.Count; k++)
        {
            PixelRun run = island.Runs[k];
            var (y, x) = Math.DivRem(run.Start, width);
            (left, right) = (Math.Min(left, x), Math.Max(right, x + run.Length));
            (top, bottom) = (Math.Min(top, y), Math.Max(bottom, y + 1));
            island.Area += run.Length;
            island.OnEdge += y == 0 || run.Start + width >= plane.Length ? run.Length : x == 0 || x + run.Length == width ? 1 : 0;
            for (int first = run.Start - width; first <= run.Start + width; first += 2 * width)
            {
                for (int i = first; i >= 0 && i < Math.Min(first + run.Length, plane.Length); i++)
                {
                    if (plane[i] >= range.Least && plane[i] <= range.Most && !visited[i])
                        i = island.Grow(i, plane, width, range, visited);
                }
            }
        }

        island.Extent = Math.Max(right - left, bottom - top);
        return island;
    }

    // Adds the run that holds a pixel, and returns its end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Grow(int pixel, ReadOnlySpan<float> plane, int width, (float Least, float Most) range, BitArray visited)
    {
        int start = pixel, end = pixel + 1, row = pixel - pixel % width;
        while (start > row && plane[start - 1] >= range.Least && plane[start - 1] <= range.Most)
            start--;
        while (end < row + width && plane[end] >= range.Least && plane[end] <= range.Most)
            end++;
        for (int i = start; i < end; i++)
            visited[i] = true;
        Runs.Add(new PixelRun(start, end - start));
        return end;
    }
}

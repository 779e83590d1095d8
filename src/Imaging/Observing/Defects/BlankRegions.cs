using System.Collections;
using System.Runtime.CompilerServices;

namespace Faint.Imaging.Observing;

/// <summary>
/// The pixels of a plane that hold one value where a measurement would have noise, or that hold a placeholder. A true shadow
/// fades into its surroundings, and the zeros of a frame of few photons lie all round its photons, so neither is among them.
/// </summary>
internal sealed class BlankRegions
{
    // An island is looked at if it has a line of equal pixels this long. Every fourth pixel is then enough to start from.
    private const int ShortestLine = 8, Stride = 4;

    // Anything smaller, or thinner and away from the edge, is a fault of the detector and no region.
    private const int SmallestRegion = 64, WidestLine = 3;

    // A step of this many standard deviations does not come from a fading shadow: photon noise would need a mean of 6.
    private const float Cliff = 2.5f;

    // Rounded noise makes neither a line of equal pixels this long nor a region whose rows are this long on average.
    private const int LongLine = 40, LongRow = 6;

    // Placeholders that are strewn over more of a plane than this are its darkest measurements.
    private const double MostStrewn = 0.05;

    private BlankRegions()
    {
    }

    /// <summary>Regions, which keep their value.</summary>
    public List<PixelRun> Blank { get; } = [];

    /// <summary>Single pixels, small clusters and lines, which are filled in.</summary>
    public List<PixelRun> Dead { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static BlankRegions Find(ReadOnlySpan<float> plane, int width)
    {
        var found = new BlankRegions();
        var visited = new BitArray(plane.Length);
        foreach (float value in Placeholders.In(plane))
            found.AddPlaceholder(value, plane, width, visited);
        for (int row = 0; row < plane.Length; row += width)
        {
            for (int i = row; i + Stride < row + width; i += Stride)
            {
                if (plane[i] == plane[i + Stride] && IsLine(plane, i, 1) && !visited[i])
                    found.Consider(i, plane, width, visited);
            }

            for (int i = row; row / width % Stride == 0 && i < row + width && i + Stride * width < plane.Length; i++)
            {
                if (plane[i] == plane[i + Stride * width] && IsLine(plane, i, width) && !visited[i])
                    found.Consider(i, plane, width, visited);
            }
        }

        return found;
    }

    /// <summary>Makes all of them missing.</summary>
    public float[] Erase(float[] plane)
    {
        foreach (PixelRun run in Blank.Concat(Dead))
            plane.AsSpan(run.Start, run.Length).Fill(float.NaN);
        return plane;
    }

    private static bool IsLine(ReadOnlySpan<float> plane, int i, int step) =>
        plane[i] == plane[i + step] && plane[i] == plane[i + 2 * step] && plane[i] == plane[i + 3 * step] && float.IsFinite(plane[i]);

    private static bool IsRegion(Island island) =>
        island.Area >= SmallestRegion && (island.Area > WidestLine * island.Extent || island.OnEdge >= island.Extent / 2);

    private void AddPlaceholder(float value, ReadOnlySpan<float> plane, int width, BitArray visited)
    {
        List<PixelRun> blank = [], dead = [];
        bool isSolid = true;
        for (int i = 0; plane[i..].IndexOf(value) is >= 0 and var next; i++)
        {
            i += next;
            if (visited[i])
                continue;
            var island = Island.Around(i, plane, width, (value, value), visited);
            isSolid &= !IsRegion(island) || new Shore(island, plane, width).IsSolid;
            (IsRegion(island) ? blank : dead).AddRange(island.Runs);
        }

        if (!isSolid || dead.Sum(run => run.Length) > MostStrewn * plane.Length)
            return;
        Blank.AddRange(blank);
        Dead.AddRange(dead);
    }

    private void Consider(int seed, ReadOnlySpan<float> plane, int width, BitArray visited)
    {
        float value = plane[seed];
        var island = Island.Around(seed, plane, width, (value, value), visited);
        bool isLine = island.Extent >= LongLine && island.Area <= WidestLine * island.Extent && island.Area % island.Extent == 0;
        bool isBeyondChance = isLine || (island.Area >= SmallestRegion && island.Area >= LongRow * island.Runs.Count)
            || island.OnEdge >= LongLine;
        if (island.Extent < ShortestLine || (!isBeyondChance && island.Area % island.Extent != 0))
            return;
        var shore = new Shore(island, plane, width);
        if (!shore.IsSolid || !(shore.Cliff > Cliff || (isBeyondChance && shore.Straddles)))
            return;

        // A saturated core or its bleed also has a cliff, but it is bright and does not line the edge.
        if (shore.IsBelow && island.OnEdge < LongLine / 2)
            return;
        (IsRegion(island) ? Blank : Dead).AddRange(island.Runs);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Numerics;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>Searches a plane for cosmic rays, and hot and dead pixels.</summary>
internal sealed class BadPixels
{
    private const int Rounds = 3;
    private static readonly (int X, int Y)[] Directions = BadPixelRules.Directions;
    private readonly int width, height;
    private readonly float[] counts;
    private readonly float leastSquare;
    private readonly BadPixelRules rules;

    private BadPixels(Observation seen, int place, float[] counts, Kernel? kernel)
    {
        (width, height, _) = seen.Shape;
        this.counts = counts;
        rules = new BadPixelRules(seen, place, counts, kernel);
        leastSquare = rules.LeastSquare;
    }

    /// <summary>Their places in one plane of the group. Without a PSF, only those that no optics could have made.</summary>
    public static List<int> Find(Observation seen, int place, Kernel? kernel)
    {
        int length = seen.Shape.Width * seen.Shape.Height;
        var search = new BadPixels(seen, place, seen.Shape.Channels == 1 ? seen.Counts : Copy(), kernel);
        List<(int X, int Y, float Level)> found = search.Scan();
        return found.Count == 0 ? [] : new BadPixels(seen, place, Copy(), kernel).Uncover(found);

        float[] Copy() => seen.Counts[(place * length)..((place + 1) * length)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int X, int Y, float Level)> Scan()
    {
        List<(int X, int Y, float Level)> fresh = [];
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
            {
                if (x % Vectors.Lanes == 1 && y > 0 && y + 1 < height && x + Vectors.Lanes < width && AreCalm(y * width + x))
                    x += Vectors.Lanes - 1;
                else
                    Test(x, y, fresh);
            }
        }

        // Where the scene itself is that sharp in several places, its other details cannot be told from bad pixels.
        return rules.SharpDetails >= 2 + fresh.Count / 20 ? [] : fresh;
    }

    // Each takes the level of its neighbours, which uncovers the rest of a wider track in the next round. This changes the counts.
    private List<int> Uncover(List<(int X, int Y, float Level)> fresh)
    {
        HashSet<int> found = [];
        for (int round = 1; round <= Rounds; round++)
        {
            // A good pixel beside a dead one stands out as well, until that is gone.
            HashSet<(int, int)> dead = [.. fresh.Where(pixel => float.IsNaN(pixel.Level)).Select(pixel => (pixel.X, pixel.Y))];
            fresh.RemoveAll(pixel => !float.IsNaN(pixel.Level) && Neighbours(pixel.X, pixel.Y).Any(dead.Contains));
            fresh.ForEach(pixel => counts[pixel.Y * width + pixel.X] = pixel.Level);
            found.UnionWith(fresh.Select(pixel => pixel.Y * width + pixel.X));
            (int X, int Y)[] suspects = [.. fresh.SelectMany(pixel => Neighbours(pixel.X, pixel.Y)).Distinct()];
            fresh.Clear();
            foreach (var (x, y) in round < Rounds ? suspects.Where(at => (uint)at.X < width && (uint)at.Y < height) : [])
                Test(x, y, fresh);
        }

        return [.. found];
    }

    // Whether none of a vector of pixels makes a step that is worth a closer look.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AreCalm(int i)
    {
        Vector<float> own = counts.At(i);
        foreach (var (dx, dy) in Directions)
        {
            Vector<float> beside = (counts.At(i - dy * width - dx) + counts.At(i + dy * width + dx)) / 2, step = own - beside;
            if (Vector.GreaterThanAny(step * step, leastSquare * (Vector.MaxNative(beside, default) + Vector<float>.One)))
                return false;
        }

        return true;
    }

    private static IEnumerable<(int X, int Y)> Neighbours(int x, int y) =>
        Directions.SelectMany(d => new[] { (x + d.X, y + d.Y), (x - d.X, y - d.Y) });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Test(int x, int y, List<(int X, int Y, float Level)> bad)
    {
        int i = y * width + x;
        for (int k = 0; k < Directions.Length; k++)
        {
            var (dx, dy) = Directions[k];
            if (x < dx || x + dx >= width || y < Math.Abs(dy) || y + Math.Abs(dy) >= height)
                continue;
            float beside = (counts[i - dy * width - dx] + counts[i + dy * width + dx]) / 2, step = counts[i] - beside;
            if (step * step > leastSquare * (Math.Max(beside, 0) + 1) && rules.IsBad(x, y, beside, k))
            {
                bad.Add((x, y, step < 0 && rules.IsPit(x, y) ? float.NaN : beside));
                return;
            }
        }

        int inX = x == 0 ? 1 : x == width - 1 ? -1 : 0, inY = y == 0 ? 1 : y == height - 1 ? -1 : 0;
        if (inX != 0 && rules.IsBadOnEdge(x, y, inX, 0))
            bad.Add((x, y, rules.At(x + inX, y)));
        else if (inY != 0 && rules.IsBadOnEdge(x, y, 0, inY))
            bad.Add((x, y, rules.At(x, y + inY)));
    }
}

using System.Runtime.CompilerServices;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>
/// Finds cosmic rays, and hot and dead pixels. No scene can make a pixel stand further above or below the mean of two opposite
/// neighbours than a point does, so one that does, by far more than its noise, did not come through the optics.
/// </summary>
internal sealed class BadPixels
{
    // In standard deviations, how far a bad pixel is from its neighbours, from the ring round it, and from what the PSF allows.
    private const float Sigmas = 6, SigmasFromRing = 4, SigmasPastLimit = 2.5f;

    // The variance of a pixel less the mean of two others, over its own.
    private const float StepVariance = 1.5f;

    // Round a dead pixel, so many on each side are level within this share of its depth.
    private const float LevelShare = 0.2f;
    private const int LevelPixels = 3, Rounds = 3;
    private static readonly (int X, int Y)[] Directions = [(1, 0), (0, 1), (1, 1), (1, -1)];
    private readonly Observation seen;
    private readonly int start, width, height, ring;
    private readonly float[] limits, counts;

    private BadPixels(Observation seen, int place, Kernel kernel)
    {
        this.seen = seen;
        (width, height, _) = seen.Shape;
        start = place * width * height;
        ring = kernel.Reach(0.9) + 1;
        limits = Array.ConvertAll(Directions, direction => Limit(kernel, direction.X, direction.Y));
        counts = seen.Counts[start..(start + width * height)];
    }

    /// <summary>Their places in one plane of the group.</summary>
    public static List<int> Find(Observation seen, int place, Kernel kernel) => new BadPixels(seen, place, kernel).Find();

    /// <summary>Without a PSF to go by: takes the weight from each pixel whose four neighbours together have next to none of its light.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RejectHotPixels(Observation plane)
    {
        // A star only one pixel wide gives its neighbours more than this share.
        const float NeighbourShare = 0.2f;
        var (width, height, _) = plane.Shape;
        float[] counts = plane.Counts;
        for (int y = 1; y < height - 1; y++)
        {
            for (int i = y * width + 1; i < (y + 1) * width - 1; i++)
            {
                float corners = (counts[i - width - 1] + counts[i - width + 1] + counts[i + width - 1] + counts[i + width + 1]) / 4;
                float own = counts[i] - corners, beside = counts[i - 1] + counts[i + 1] + counts[i - width] + counts[i + width] - 4 * corners;
                if (own > Sigmas && own * own > 2 * Sigmas * Sigmas * corners && beside < NeighbourShare * own)
                    plane.Weigh(i, 0);
            }
        }
    }

    // The greatest ratio in the PSF's core, with room for a PSF that is a third too wide.
    private static float Limit(Kernel kernel, int dx, int dy)
    {
        float peak = System.Numerics.Tensors.TensorPrimitives.Max(kernel.Values), ratio = 1;
        for (int i = 0; i < kernel.Values.Length; i++)
        {
            int x = i % kernel.Width - kernel.CentreX, y = i / kernel.Width % kernel.Height - kernel.CentreY;
            int z = i / (kernel.Width * kernel.Height) - kernel.CentreZ;
            if (kernel.Values[i] >= 0.3f * peak)
                ratio = Math.Max(ratio, 2 * kernel.Values[i] / (kernel[x - dx, y - dy, z] + kernel[x + dx, y + dy, z]));
        }

        return 1.05f * ratio * ratio;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Find()
    {
        List<(int X, int Y, float Level)> fresh = [];
        for (int y = 0; y < height; y++)
        {
            for (int x = 0; x < width; x++)
                Test(x, y, fresh);
        }

        // Each takes the level of its neighbours, which uncovers the rest of a wider track in the next round.
        HashSet<int> found = [];
        for (int round = 1; round <= Rounds; round++)
        {
            fresh.ForEach(pixel => counts[pixel.Y * width + pixel.X] = pixel.Level);
            found.UnionWith(fresh.Select(pixel => pixel.Y * width + pixel.X));
            (int X, int Y)[] suspects = [.. fresh.SelectMany(pixel => Directions.SelectMany(d =>
                new[] { (pixel.X + d.X, pixel.Y + d.Y), (pixel.X - d.X, pixel.Y - d.Y) })).Distinct()];
            fresh.Clear();
            foreach (var (x, y) in round < Rounds ? suspects.Where(at => (uint)at.X < width && (uint)at.Y < height) : [])
                Test(x, y, fresh);
        }

        return [.. found];
    }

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
            if (step * step > StepVariance * Sigmas * Sigmas * (Math.Max(beside, 0) + 1) && IsBad(x, y, beside, k))
            {
                bad.Add((x, y, beside));
                return;
            }
        }
    }

    private bool IsBad(int x, int y, float beside, int direction)
    {
        Span<float> around = stackalloc float[2 * Directions.Length];
        foreach (var (k, (dx, dy)) in Directions.Index())
            (around[2 * k], around[2 * k + 1]) = (At(x - ring * dx, y - ring * dy), At(x + ring * dx, y + ring * dy));
        around.Sort();

        // At a few photons both neighbours may be low by chance, so the ring has its say in the noise.
        float own = counts[y * width + x], weight = seen.Weight(start + y * width + x), limit = limits[direction];
        float usual = around[around.Length / 2 - 1], variance = (Math.Max(Math.Max(beside, usual), 0) + 1) / weight;
        if (!((own - beside) * (own - beside) > StepVariance * Sigmas * Sigmas * variance))
            return false;

        // A good pixel beside a bad one makes a step too, but it is at the ring's level.
        if (Math.Abs(own - usual) < SigmasFromRing * MathF.Sqrt(variance))
            return false;
        if (own < beside)
            return IsLevelBeside(x, y, Directions[direction], beside, LevelShare * (beside - own) + MathF.Sqrt(variance));

        // The light is measured from the lowest level round the pixel, which a galaxy or a cell has put under the pixel too.
        float excess = own - around[0] - limit * Math.Max(beside - around[0], 0);
        return excess > SigmasPastLimit * MathF.Sqrt(variance * (1 + limit * limit / 2));
    }

    // A gap between two stars, or a dark diffraction ring, has slopes on its sides. A dead pixel has none.
    private bool IsLevelBeside(int x, int y, (int X, int Y) direction, float beside, float tolerance)
    {
        for (int step = 2; step <= LevelPixels; step++)
        {
            if (!(Math.Abs((Along(-step) + Along(step)) / 2 - beside) < tolerance))
                return false;
        }

        return Math.Min(Along(-1), Along(1)) > (beside + Along(0)) / 2;

        float Along(int step) => At(x + step * direction.X, y + step * direction.Y);
    }

    // A missing pixel is never the lowest.
    private float At(int x, int y) =>
        counts[Math.Clamp(y, 0, height - 1) * width + Math.Clamp(x, 0, width - 1)] is var count && float.IsNaN(count) ? float.MaxValue : count;
}

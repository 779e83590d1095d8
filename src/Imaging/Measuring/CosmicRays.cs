using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>
/// Finds hot pixels and cosmic rays. No scene can make a pixel stand further above the mean of two opposite neighbours than a
/// point source does, so one that does, by far more than its noise, did not come through the optics.
/// </summary>
internal static class CosmicRays
{
    private const float Sigmas = 6;
    private const int Rounds = 3;
    private static readonly (int X, int Y)[] Directions = [(1, 0), (0, 1), (1, 1), (1, -1)];

    /// <summary>Their places in one plane of the group.</summary>
    public static List<int> Find(Measurement measured, int place, Kernel kernel)
    {
        var (seen, background) = measured;
        Shape shape = seen.Shape with { Channels = 1 };
        int start = place * shape.Length;
        float[] limits = Array.ConvertAll(Directions, direction => Limit(kernel, direction.X, direction.Y)), light = new float[shape.Length];
        for (int i = 0; i < light.Length; i++)
            light[i] = seen.Counts[start + i] - background[start + i];
        HashSet<int> found = [];
        IEnumerable<int> suspects = Enumerable.Range(0, light.Length);
        for (int round = 0; round < Rounds; round++)
        {
            // Each is lowered to its neighbours, which uncovers the rest of a wider track in the next round.
            List<(int At, float Level)> fresh = [];
            foreach (int i in suspects)
            {
                if (light[i] > Sigmas && light[i] * light[i] > Sigmas * Sigmas * background[start + i]
                    && Level(i, background[start + i]) is float level)
                    fresh.Add((i, level));
            }

            foreach (var (at, level) in fresh)
                light[at] = level;
            found.UnionWith(fresh.Select(pixel => pixel.At));
            suspects = [.. fresh.SelectMany(
                pixel => Directions.SelectMany(d => new[] { pixel.At + d.Y * shape.Width + d.X, pixel.At - d.Y * shape.Width - d.X }))
                .Where(i => (uint)i < light.Length).Distinct()];
        }

        return [.. found];

        float? Level(int i, float floor)
        {
            var (y, x) = Math.DivRem(i, shape.Width);
            for (int k = 0; k < Directions.Length; k++)
            {
                var (dx, dy) = Directions[k];
                if (x < dx || x + dx >= shape.Width || y < Math.Abs(dy) || y + Math.Abs(dy) >= shape.Height)
                    continue;
                float beside = Math.Max((light[i - dy * shape.Width - dx] + light[i + dy * shape.Width + dx]) / 2, 0),
                    excess = light[i] - limits[k] * beside;
                if (excess > 0 && seen.Weight(start + i) * excess * excess > Sigmas * Sigmas * (
                    limits[k] * beside + floor + 1 + limits[k] * limits[k] * (beside + floor + 1) / 2))
                    return beside;
            }

            return null;
        }
    }

    // The greatest ratio in the PSF's core, with room for a PSF that is a third too wide.
    private static float Limit(Kernel kernel, int dx, int dy)
    {
        float peak = System.Numerics.Tensors.TensorPrimitives.Max(kernel.Values), ratio = 1;
        for (int i = 0; i < kernel.Values.Length; i++)
        {
            int x = i % kernel.Width - kernel.CentreX, y = i / kernel.Width % kernel.Height - kernel.CentreY,
                z = i / (kernel.Width * kernel.Height) - kernel.CentreZ;
            if (kernel.Values[i] >= 0.3f * peak)
                ratio = Math.Max(ratio, 2 * kernel.Values[i] / (kernel[x - dx, y - dy, z] + kernel[x + dx, y + dy, z]));
        }

        return 1.05f * ratio * ratio;
    }
}

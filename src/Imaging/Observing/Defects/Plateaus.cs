using System.Collections;
using System.Runtime.CompilerServices;

namespace Faint.Imaging.Observing;

/// <summary>
/// Finds saturation that has been divided by a flat, after which the clipped pixels no longer share a value. A clipped star
/// still has a flat top with a sharp rim, where an unclipped one has a narrow top and a blurred disc has a round shoulder.
/// </summary>
internal static class Plateaus
{
    // A top lies within this share of its height, which allows for a flat's grain.
    private const float Top = 0.94f;

    // The top's least area in pixels, and over that of the star at half its height. An unclipped star has 0.09 or less.
    private const int FewestPixels = 6, MostPixels = 20_000;
    private const float LeastShare = 0.3f;

    // In standard deviations of the sky's noise. A detector saturates far above that.
    private const float LeastHeight = 100;

    // The shoulder is the area between this share of the height and the top, and the flank that between it and the foot. A clipped
    // Gaussian's shoulder is 0.35 of its flank, and a blurred disc's is over 0.7.
    private const float Shoulder = 0.7f, Foot = 0.3f, MostShoulder = 0.55f;

    // Vignetting leaves the lowest plateau at no less than this share of the highest.
    private const float Vignetted = 0.6f;

    /// <summary>The level from which the plane's pixels are saturated, or the largest number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Level(float[] plane, int width, double noise)
    {
        float[] sample = [.. Enumerable.Range(0, 999).Select(i => plane[(long)plane.Length * i / 999]).Where(float.IsFinite).Order()];
        float sky = sample.Length > 0 ? sample[sample.Length / 4] : float.NaN, height = Highest(plane) - sky;
        double level = double.MaxValue;
        if (!(height > LeastHeight * noise))
            return level;
        (float, float) aboveFoot = (sky + Foot * Vignetted * height, float.MaxValue);
        var visited = new BitArray(plane.Length);
        for (int i = 0; i < plane.Length; i++)
        {
            if (plane[i] > sky + Vignetted * height && !visited[i]
                && Island.Around(i, plane, width, aboveFoot, visited) is { Area: >= FewestPixels and < MostPixels } star)
            {
                level = Math.Min(level, sky + Clipped([.. star.Pixels.Select(pixel => plane[pixel] - sky).OrderDescending()], height));
            }
        }

        return level;
    }

    private static double Clipped(float[] falling, float highest)
    {
        float height = falling[FewestPixels / 2];
        int top = Above(Top), shoulder = Above(Shoulder) - top, flank = Above(Foot) - Above(Shoulder);

        // Pixels that still share their value are clipped exactly, and need no margin.
        bool isPlateau = height > Vignetted * highest && top >= FewestPixels && top > LeastShare * Above(0.5f)
            && shoulder < MostShoulder * flank && falling[0] < height / Top && falling[0] != falling[top / 2];
        return isPlateau ? Top * height : double.MaxValue;

        int Above(float share) => falling.Count(value => value >= share * height);
    }

    // Of all but a few pixels, which may be hot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Highest(float[] plane)
    {
        var highest = new float[FewestPixels];
        Array.Fill(highest, float.NegativeInfinity);
        foreach (float value in plane)
        {
            if (value > highest[0] && float.IsFinite(value))
            {
                highest[0] = value;
                Array.Sort(highest);
            }
        }

        return highest[0];
    }
}

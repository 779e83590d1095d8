namespace Faint.Basics.Combining;

internal readonly record struct Star(double X, double Y, double Flux);

/// <summary>The brightest stars or spots of a plane, by which two frames are compared. Hot pixels and cosmic rays are too sharp to count.</summary>
internal sealed class BrightStars(float[] plane, int width)
{
    // A star's centre is taken within the core, and the sky and its noise on a square ring.
    private const int Most = 40, Core = 3, Ring = 7, Refinements = 3, SkySamples = 4096;
    private const float Significance = 8;

    // A star 1.5 pixels wide has at least this share of its peak in each pixel beside it.
    private const float LeastNeighbour = 0.08f;

    private readonly int height = plane.Length / width;

    public List<Star> Find()
    {
        float[] sky = [.. Enumerable.Range(0, SkySamples).Select(i => plane[(int)((long)i * plane.Length / SkySamples)]).Where(float.IsFinite)];
        if (sky.Length == 0)
            return [];
        float level = Statistics.Median(sky), noise = Statistics.Scatter(sky, level), threshold = level + Significance * noise;
        List<Star> stars = [];
        for (int y = Ring; y < height - Ring; y++)
        {
            for (int x = Ring, i = y * width + Ring; x < width - Ring; x++, i++)
            {
                if (plane[i] > threshold && IsPeak(i) && Measure(x, y, noise) is Star star)
                    stars.Add(star);
            }
        }

        return [.. stars.OrderByDescending(star => star.Flux).Take(Most)];
    }

    // Of a flat top, only the first pixel is one.
    private bool IsPeak(int i) => plane[i] > plane[i - 1] && plane[i] >= plane[i + 1]
        && plane[i] > Math.Max(plane[i - width], Math.Max(plane[i - width - 1], plane[i - width + 1]))
        && plane[i] >= Math.Max(plane[i + width], Math.Max(plane[i + width - 1], plane[i + width + 1]));

    private Star? Measure(int x, int y, float frameNoise)
    {
        int i = y * width + x;
        Span<float> ring = stackalloc float[8 * Ring];
        for (int along = -Ring, next = 0; along < Ring; along++)
        {
            foreach (int offset in (ReadOnlySpan<int>)[along - Ring * width, Ring * width - along, along * width + Ring, -along * width - Ring])
                ring[next++] = plane[i + offset];
        }

        float sky = Statistics.Median(ring), noise = Math.Max(Statistics.Scatter(ring, sky), frameNoise), peak = plane[i] - sky;
        float beside = Math.Min(Math.Min(plane[i - 1], plane[i + 1]), Math.Min(plane[i - width], plane[i + width])) - sky;
        if (!(peak > Significance * noise && beside > Math.Max(LeastNeighbour * peak, 2 * noise)))
            return null;
        var star = new Star(x, y, 0);
        for (int pass = 0; pass < Refinements && double.IsFinite(star.X); pass++)
            star = Centroid(
                Math.Clamp((int)Math.Round(star.X), x - Core, x + Core), Math.Clamp((int)Math.Round(star.Y), y - Core, y + Core), sky + peak / 4);
        return double.IsFinite(star.X) ? star : null;
    }

    private Star Centroid(int middleX, int middleY, float floor)
    {
        double sum = 0, sumX = 0, sumY = 0;
        for (int y = middleY - Core; y <= middleY + Core; y++)
        {
            for (int x = middleX - Core; x <= middleX + Core; x++)
            {
                double light = Math.Max(plane[y * width + x] - floor, 0);
                sum += light;
                sumX += light * x;
                sumY += light * y;
            }
        }

        return new Star(sumX / sum, sumY / sum, sum);
    }
}

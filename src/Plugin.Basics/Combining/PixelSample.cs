namespace Faint.Basics.Combining;

/// <summary>The same few thousand pixels from every frame of a stack.</summary>
internal static class PixelSample
{
    /// <summary>What a sample and the work on it take.</summary>
    public const double MostBytes = 4 * MostValues * sizeof(float);

    private const int MostValues = 1 << 19, FewestPixels = 256, MostPixels = 1 << 15, Strips = 16;

    /// <summary>For each pixel that two frames or more have, its value in every frame.</summary>
    public static float[][] Of(IReadOnlyList<Frame> planes, CancellationToken cancellation)
    {
        var (width, height) = (planes[0].Info.Width, planes[0].Info.Height);
        int wanted = Math.Clamp(MostValues / planes.Count, FewestPixels, MostPixels);

        // Strips of an even number of rows, and an odd stride, see every site of a mosaic.
        int strips = Math.Clamp(height / 2, 1, Strips);
        int rows = Math.Min(height / strips, 2 * (int)Math.Ceiling(wanted / (2.0 * strips * width)));
        int stride = Math.Max(strips * rows * width / wanted, 1) | 1;
        float[][] frames = [.. planes.Select(Take)];
        return [.. Enumerable.Range(0, frames[0].Length).Select(pixel => Array.ConvertAll(frames, frame => frame[pixel]))
            .Where(values => values.Count(float.IsFinite) >= 2)];

        float[] Take(Frame plane)
        {
            cancellation.ThrowIfCancellationRequested();
            float[]? whole = plane.HasRows ? null : plane.ReadPlane(0);
            return [.. Enumerable.Range(0, strips).Select(strip => strip * (height / strips) + (height / strips - rows) / 2)
                .SelectMany(first => whole?[(first * width)..((first + rows) * width)] ?? plane.ReadRows(0, first, rows))
                .Where((_, i) => i % stride == 0)];
        }
    }
}

using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A grey image with little noise, to train on. Its brightest value is scaled to 1.</summary>
public sealed class CleanImage
{
    private readonly float[] pixels;

    /// <summary>Copies the pixels, row by row. Negative and missing ones count as dark.</summary>
    public CleanImage(string name, int width, int height, ReadOnlySpan<float> pixels)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, width * height);
        float[] light = Array.ConvertAll(pixels.ToArray(), value => value > 0 && float.IsFinite(value) ? value : 0);
        float peak = Math.Max(light.Max(), float.Epsilon);
        (Name, Width, Height, this.pixels) = (name, width, height, Array.ConvertAll(light, value => value / peak));
    }

    /// <summary>The file's name, which decides whether the image is held out for validation.</summary>
    public string Name { get; }

    /// <summary>Pixels in a row.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    internal ReadOnlySpan<float> Pixels => pixels;

    /// <summary>A random square, turned and mirrored at random, with each of its pixels the mean of bin × bin.</summary>
    internal float[] Patch(Random random, int side, int bin)
    {
        bin = Math.Min(bin, Math.Min(Width, Height) / side);
        int left = random.Next(Width - side * bin + 1), top = random.Next(Height - side * bin + 1);
        bool flipX = random.Chance(0.5), flipY = random.Chance(0.5), transpose = random.Chance(0.5);
        var patch = new float[side * side];
        for (int y = 0; y < side * bin; y++)
        {
            for (int x = 0; x < side * bin; x++)
            {
                int u = flipX ? side - 1 - x / bin : x / bin, v = flipY ? side - 1 - y / bin : y / bin;
                patch[transpose ? u * side + v : v * side + u] += pixels[(top + y) * Width + left + x] / (bin * bin);
            }
        }

        return patch;
    }
}

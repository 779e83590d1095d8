using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A grey or colour image with little noise, to train on, scaled to a white of 1.</summary>
public sealed class CleanImage
{
    private readonly float[] pixels;

    /// <summary>Copies the pixels. Negative and missing ones count as dark, and without a white the brightest is that.</summary>
    public CleanImage(string name, Shape shape, ReadOnlySpan<float> pixels, float? white = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, shape.Length);
        float[] light = Array.ConvertAll(pixels.ToArray(), value => value > 0 && float.IsFinite(value) ? value : 0);
        float peak = white ?? Math.Max(light.Max(), float.Epsilon);
        (Name, Shape, this.pixels) = (name, shape, Array.ConvertAll(light, value => value / peak));
    }

    /// <summary>The file's name, which decides whether the image is held out for validation.</summary>
    public string Name { get; }

    /// <summary>The image's size.</summary>
    public Shape Shape { get; }

    internal int ShortSide => Math.Min(Shape.Width, Shape.Height);

    internal ReadOnlySpan<float> Pixels => pixels;

    /// <summary>A random square, turned and mirrored at random, with each of its pixels the mean of bin × bin.</summary>
    internal float[] Patch(Random random, int side, int bin, int channels = 1)
    {
        bin = Math.Min(bin, ShortSide / side);
        int left = random.Next(Shape.Width - side * bin + 1), top = random.Next(Shape.Height - side * bin + 1);
        bool flipX = random.Chance(0.5), flipY = random.Chance(0.5), transpose = random.Chance(0.5);
        var patch = new float[channels * side * side];
        for (int channel = 0; channel < channels; channel++)
        {
            Span<float> to = patch.AsSpan(channel * side * side), from = pixels.AsSpan(channel % Shape.Channels * Shape.Width * Shape.Height);
            for (int y = 0; y < side * bin; y++)
            {
                for (int x = 0; x < side * bin; x++)
                {
                    int u = flipX ? side - 1 - x / bin : x / bin, v = flipY ? side - 1 - y / bin : y / bin;
                    to[transpose ? u * side + v : v * side + u] += from[(top + y) * Shape.Width + left + x] / (bin * bin);
                }
            }
        }

        return patch;
    }
}

using System.Numerics.Tensors;

namespace Faint.Imaging.Numerics;

/// <summary>Fills missing pixels for a computation that cannot leave them out.</summary>
internal static class Inpainting
{
    private const int WidestGap = 3;

    /// <summary>
    /// A narrow gap gets a cubic through two pixels on each side, which keeps a star's peak, and any other the level round it. The
    /// image may be changed.
    /// </summary>
    public static float[] Fill(Shape shape, float[] image)
    {
        List<(int Pixel, float Value)> narrow = [];
        for (int start = 0; start < image.Length; start += shape.Width)
        {
            for (int x = TensorPrimitives.IsFiniteAll<float>(image.AsSpan(start, shape.Width)) ? shape.Width : 0; x < shape.Width; x++)
            {
                if (float.IsFinite(image[start + x]))
                    continue;
                float? along = Across(image, start + x, 1, x, shape.Width);
                float? down = Across(image, start + x, shape.Width, start / shape.Width % shape.Height, shape.Height);
                if (((along + down) / 2 ?? along ?? down) is float value)
                    narrow.Add((start + x, value));
            }
        }

        narrow.ForEach(gap => image[gap.Pixel] = gap.Value);
        return Holes.Fill(shape, image);
    }

    private static float? Across(float[] image, int i, int step, int place, int length)
    {
        int before = 1, after = 1;
        while (before <= WidestGap && float.IsNaN(At(-before)))
            before++;
        while (before + after <= WidestGap + 1 && float.IsNaN(At(after)))
            after++;
        if (before + after > WidestGap + 1)
            return null;
        ReadOnlySpan<int> nodes = [-before - 1, -before, after, after + 1];
        float sum = 0;
        foreach (int node in nodes)
        {
            float term = At(node);
            foreach (int other in nodes)
                term *= other == node ? 1 : (float)other / (other - node);
            sum += term;
        }

        // A cubic undershoots at the foot of a star.
        return float.IsNaN(sum) ? null : Math.Max(sum, Math.Min(At(-before), At(after)));

        float At(int offset) => (uint)(place + offset) < length ? image[i + offset * step] : float.NaN;
    }
}

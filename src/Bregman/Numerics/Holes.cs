namespace Faint.Bregman;

/// <summary>Gives missing pixels a plausible level, for computations that cannot leave them out.</summary>
public static class Holes
{
    /// <summary>
    /// Replaces each value that is not finite by the mean of the smallest square around it, of side 2, 4, 8 and so on, that
    /// holds data; by zero if the channel has none. Returns the same array where nothing is missing.
    /// </summary>
    public static float[] Fill(Shape shape, float[] image)
    {
        if (image.Length == 0 || System.Numerics.Tensors.TensorPrimitives.IsFiniteAll(image))
            return image;
        if (shape is { Width: 1, Height: 1 })
            return Array.ConvertAll(image, value => float.IsFinite(value) ? value : 0);

        Shape half = shape with { Width = (shape.Width + 1) / 2, Height = (shape.Height + 1) / 2 };
        float[] means = new float[half.Length], counts = new float[half.Length];
        for (int row = 0; row < shape.Height * shape.Channels; row++)
        {
            for (int x = 0, first = row * shape.Width, parents = Parents(row); x < shape.Width; x++)
            {
                if (float.IsFinite(image[first + x]))
                    means[parents + x / 2] += (image[first + x] - means[parents + x / 2]) / ++counts[parents + x / 2];
            }
        }

        for (int i = 0; i < means.Length; i++)
            means[i] = counts[i] > 0 ? means[i] : float.NaN;
        means = Fill(half, means);
        var filled = new float[image.Length];
        for (int row = 0; row < shape.Height * shape.Channels; row++)
        {
            for (int x = 0, first = row * shape.Width, parents = Parents(row); x < shape.Width; x++)
                filled[first + x] = float.IsFinite(image[first + x]) ? image[first + x] : means[parents + x / 2];
        }

        return filled;

        int Parents(int row) => (row / shape.Height * half.Height + row % shape.Height / 2) * half.Width;
    }
}

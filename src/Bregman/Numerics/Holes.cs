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
        for (int i = 0; i < image.Length; i++)
        {
            if (float.IsFinite(image[i]))
                means[Parent(i)] += (image[i] - means[Parent(i)]) / ++counts[Parent(i)];
        }

        for (int i = 0; i < means.Length; i++)
            means[i] = counts[i] > 0 ? means[i] : float.NaN;
        means = Fill(half, means);
        var filled = new float[image.Length];
        for (int i = 0; i < image.Length; i++)
            filled[i] = float.IsFinite(image[i]) ? image[i] : means[Parent(i)];
        return filled;

        int Parent(int i)
        {
            var (channel, row) = Math.DivRem(i / shape.Width, shape.Height);
            return (channel * half.Height + row / 2) * half.Width + i % shape.Width / 2;
        }
    }
}

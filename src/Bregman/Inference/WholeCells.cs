namespace Faint.Bregman;

/// <summary>
/// A network fills its last cells by repeating an image's last row and column, whose gradient then counts several times, so a
/// single step of a denoiser overshoots there. This gives it whole cells, filled with the mirror image.
/// </summary>
internal static class WholeCells
{
    public static float[] Denoise(Network? network, Shape shape, float[] image, Func<Shape, float[], float[]> denoise)
    {
        int cell = network?.Model.Header.Architecture.Alignment() ?? 1;
        Shape whole = shape with { Width = (shape.Width + cell - 1) / cell * cell, Height = (shape.Height + cell - 1) / cell * cell };
        return whole == shape ? denoise(shape, image) : Fit(whole, denoise(whole, Fit(shape, image, whole)), shape);
    }

    // Crops or extends.
    private static float[] Fit(Shape from, float[] image, Shape to)
    {
        var fitted = new float[to.Length];
        for (int line = 0; line < to.Height * to.Channels; line++)
        {
            int source = line / to.Height * from.Height + Reflect(line % to.Height, from.Height);
            ReadOnlySpan<float> row = image.AsSpan(source * from.Width, from.Width);
            row[..Math.Min(from.Width, to.Width)].CopyTo(fitted.AsSpan(line * to.Width));
            for (int x = from.Width; x < to.Width; x++)
                fitted[line * to.Width + x] = row[Reflect(x, from.Width)];
        }

        return fitted;
    }

    // About the last pixel itself, since a pixel beside its own copy would pass for a feature.
    private static int Reflect(int at, int length) => length == 1 ? 0 : length - 1 - Math.Abs(at % (2 * length - 2) - (length - 1));
}

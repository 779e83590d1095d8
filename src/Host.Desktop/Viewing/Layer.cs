namespace Faint.Desktop.Viewing;

/// <summary>A plane with its top row first, and ever smaller copies, so that drawing it costs the same at any size and zoom.</summary>
internal sealed class Layer
{
    private const int MostSamples = 200_000;

    public Layer(float[] plane, int width, int height)
    {
        List<(float[], int, int)> levels = [(plane, width, height)];
        for (float[] pixels = plane; Math.Max(width, height) > 512;)
        {
            pixels = Halve(pixels, width, height);
            levels.Add((pixels, width = (width + 1) / 2, height = (height + 1) / 2));
        }

        Levels = levels;
        int step = plane.Length / MostSamples | 1;
        Sorted = [.. Enumerable.Range(0, (plane.Length + step - 1) / step).Select(i => plane[i * step]).Where(float.IsFinite).DefaultIfEmpty()];
        Array.Sort(Sorted);
    }

    public IReadOnlyList<(float[] Pixels, int Width, int Height)> Levels { get; }

    /// <summary>A sample of the finite values.</summary>
    public float[] Sorted { get; }

    public float Percentile(double share) => Sorted[(int)(share * (Sorted.Length - 1))];

    /// <summary>The share of the values that are under this one.</summary>
    public double ShareUnder(float value)
    {
        int low = 0;
        for (int high = Sorted.Length; low < high;)
        {
            int middle = (low + high) / 2;
            if (Sorted[middle] < value)
                low = middle + 1;
            else
                high = middle;
        }

        return (double)low / Sorted.Length;
    }

    private static float[] Halve(float[] pixels, int width, int height)
    {
        int across = (width + 1) / 2;
        var half = new float[across * ((height + 1) / 2)];
        for (int y = 0, i = 0; y < height; y += 2)
        {
            for (int x = 0, top = y * width, below = Math.Min(y + 1, height - 1) * width; x < width; x += 2, i++)
            {
                int right = Math.Min(x + 1, width - 1);
                float mean = (pixels[top + x] + pixels[top + right] + pixels[below + x] + pixels[below + right]) / 4;
                half[i] = float.IsFinite(mean) ? mean : float.MaxNumber(pixels[top + x], pixels[below + right]);
            }
        }

        return half;
    }
}

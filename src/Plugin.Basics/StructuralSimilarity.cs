namespace Faint.Basics;

/// <summary>SSIM as Wang, Bovik, Sheikh and Simoncelli (2004) define it: an 11×11 Gaussian window of σ 1.5, wholly inside the plane.</summary>
internal static class StructuralSimilarity
{
    private const int Side = 11;

    /// <summary>The mean over the windows that miss no pixel; NaN if there is none.</summary>
    public static double Of(float[] a, float[] b, int width, double peak)
    {
        double[] window = [.. Enumerable.Range(-Side / 2, Side).Select(i => Math.Exp(-i * i / 4.5))];
        double norm = Math.Pow(window.Sum(), 2), c1 = Math.Pow(0.01 * peak, 2), c2 = Math.Pow(0.03 * peak, 2), sum = 0, count = 0;
        var columns = new Moments[width];
        for (int top = 0; top + Side <= a.Length / width; top++)
        {
            Array.Clear(columns);
            for (int i = 0; i < Side * width; i++)
            {
                double x = a[top * width + i], y = b[top * width + i];
                columns[i % width] = columns[i % width].Add(new Moments(x, y, x * x + y * y, x * y), window[i / width] / norm);
            }

            for (int left = 0; left + Side <= width; left++)
            {
                Moments m = default;
                for (int k = 0; k < Side; k++)
                    m = m.Add(columns[left + k], window[k]);
                double means = m.X * m.X + m.Y * m.Y;
                double value = (2 * m.X * m.Y + c1) * (2 * (m.Product - m.X * m.Y) + c2) / ((means + c1) * (m.Squares - means + c2));
                if (double.IsFinite(value))
                    (sum, count) = (sum + value, count + 1);
            }
        }

        return sum / count;
    }

    private readonly record struct Moments(double X, double Y, double Squares, double Product)
    {
        public Moments Add(Moments other, double weight) =>
            new(X + weight * other.X, Y + weight * other.Y, Squares + weight * other.Squares, Product + weight * other.Product);
    }
}

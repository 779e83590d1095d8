using System.Numerics.Tensors;
using MathNet.Numerics.LinearRegression;

namespace Faint.Imaging.Measuring;

/// <summary>A sky that slopes or is vignetted, as a quadratic surface that lies under every part of a plane.</summary>
internal static class SkySurface
{
    private const int Cell = 48, MostCells = 24;

    /// <summary>Null where the plane is small, is not mostly sky, or has an even one.</summary>
    public static float[]? Estimate(Shape shape, float[] counts, double dark)
    {
        int across = Math.Min(shape.Width / Cell, MostCells), down = Math.Min(shape.Height / Cell, MostCells);
        if (across < 4 || down < 4)
            return null;
        List<(double[] Terms, double Level)> cells = [.. from row in Enumerable.Range(0, down)
                                                         from column in Enumerable.Range(0, across)
                                                         let cell = Measure(
                                                             (2 * column + 1) * shape.Width / (2 * across), (2 * row + 1) * shape.Height / (2 * down))
                                                         where cell.Level > dark
                                                         select cell];
        var sky = cells;
        double[] fit = [];
        for (int round = 0; round < 5; round++)
        {
            if (sky.Count < 0.6 * across * down)
                return null;
            fit = MultipleRegression.Svd([.. sky.Select(cell => cell.Terms)], [.. sky.Select(cell => cell.Level)]);
            double spread = Math.Sqrt(sky.Average(cell => Math.Pow(Above(cell), 2)));
            sky = cells.FindAll(cell => Above(cell) < Math.Max(round < 4 ? spread : 0, Noise(cell.Level) / 2));
        }

        double low = cells.Min(Above), middle = sky.Average(cell => cell.Level);
        if (sky.Count < 0.6 * across * down || low < -Noise(middle) || sky.Max(cell => cell.Level) - sky.Min(cell => cell.Level) < Noise(middle))
            return null;
        var surface = new float[counts.Length];
        for (int y = 0, i = 0; y < shape.Height; y++)
        {
            for (int x = 0; x < shape.Width; x++, i++)
            {
                double u = (double)x / shape.Width, v = (double)y / shape.Height;
                surface[i] = (float)(fit[0] + u * (fit[1] + fit[3] * u + fit[4] * v) + v * (fit[2] + fit[5] * v));
            }
        }

        // The slope within each cell lowered its level, so the surface's height is measured again with the slope taken out.
        double lift = Sky.Estimate(shape, counts, dark, surface, middle) - middle;
        TensorPrimitives.Add(surface, (float)lift, surface);
        TensorPrimitives.Max(surface, (float)dark, surface);
        return surface;

        double Above((double[] Terms, double Level) cell) => cell.Level - cell.Terms.Zip(fit, (term, factor) => term * factor).Sum();

        (double[] Terms, double Level) Measure(int x, int y)
        {
            var tile = Tile.At(x - Cell / 2, y - Cell / 2, new Shape(Cell, Cell));
            double u = (double)x / shape.Width, v = (double)y / shape.Height;
            return ([1, u, v, u * u, u * v, v * v], Sky.Estimate(tile.Shape, tile.Cut(counts, shape), dark));
        }
    }

    // A pixel's standard deviation, or the tenth of the level that the sky's gap is held to.
    private static double Noise(double level) => Math.Min(Math.Sqrt(level), 0.1 * level);
}

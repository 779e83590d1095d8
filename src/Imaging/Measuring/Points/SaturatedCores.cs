namespace Faint.Imaging.Measuring.Points;

/// <summary>A saturated star has no peak to be found by, so each compact island of saturated pixels is tried as one.</summary>
internal static class SaturatedCores
{
    // In PSF widths. An island any larger is a planet, a nebula or a cell.
    private const double WidestRadius = 6;

    public static IEnumerable<Source> Find(Patch patch)
    {
        var (width, height, _) = patch.Shape;
        bool[] waiting = [.. patch.Saturated];
        for (int first = Array.IndexOf(waiting, true); first >= 0; first = Array.IndexOf(waiting, true, first))
        {
            List<int> island = [first];
            waiting[first] = false;
            for (int k = 0; k < island.Count; k++)
            {
                var (y, x) = Math.DivRem(island[k], width);
                foreach (var (column, row) in (ReadOnlySpan<(int, int)>)[(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)])
                {
                    if ((uint)column < width && (uint)row < height && waiting[row * width + column])
                    {
                        waiting[row * width + column] = false;
                        island.Add(row * width + column);
                    }
                }
            }

            double radius = Math.Sqrt(island.Count / Math.PI);
            if (radius <= WidestRadius * patch.Psf.Fwhm)
                yield return Seed(patch, island, radius);
        }
    }

    // As bright as it must be for the island's rim to be at the level that was recorded.
    private static Source Seed(Patch patch, List<int> island, double radius)
    {
        Pose pose = patch.Psf.Field.At(
            patch.Bands.Average(band => band.X) + island.Average(i => i % patch.Shape.Width),
            patch.Bands.Average(band => band.Y) + island.Average(i => i / patch.Shape.Width));
        double[] flux = [.. patch.Bands.Zip(patch.Psf.Tables, (band, table) =>
            island.Min(i => band.Counts[i]) / Math.Max(new StarImage(table, pose).At((float)radius, 0), 1e-5 * table.Peak))];
        return new Source(pose, flux, isExtended: false) { SaturatedRadius = radius };
    }
}

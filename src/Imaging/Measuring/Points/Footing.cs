using System.Runtime.CompilerServices;
using Faint.Imaging.Numerics;

namespace Faint.Imaging.Measuring.Points;

/// <summary>
/// A plane that the scene stays above round a bright source. The source's glare hides what is there, and the prior alone would let
/// the smooth layer sink to make room for it. So the plane lies under every part of the surroundings that can still be seen.
/// </summary>
/// <param name="Band">The one that it is for.</param>
/// <param name="Area">Where it holds, in the coordinates of poses. It fades out towards the rim.</param>
/// <param name="Level">In counts, at the centre.</param>
/// <param name="SlopeX">Counts for each pixel.</param>
/// <param name="SlopeY">The same in y.</param>
internal sealed record Footing(int Band, Disc Area, double Level, double SlopeX, double SlopeY)
{
    // A source needs one if its peak is this many times the noise. It reaches until the source is at the noise, and so many widths more.
    private const double Bright = 15, RimWidths = 1.5;

    // It is lowered by this many times the roughness of the surroundings.
    private const double Caution = 2;
    private const int Sectors = 8;

    /// <summary>For a source that is drawn on the patch. Null where it is too faint to need one, or is a point that the PSF fits well.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Footing? Of(Patch patch, Source source, bool isPoint, int index, double excess)
    {
        Band band = patch.Bands[index];
        double x = source.Pose[Pose.X], y = source.Pose[Pose.Y], width = patch.Psf.Fwhm, noise = patch.NoiseBeside(source, index);
        if ((isPoint && source.Misfit <= PsfMisfit.Least)
            || source.Flux[index] * new StarImage(patch.Psf.Tables[index], source.Pose).Peak < Bright * noise)
            return null;
        var area = new Disc(x, y, patch.Psf.Reach(index, source.Pose, source.Flux[index], noise) + RimWidths * width);
        int rings = Math.Max((int)(area.Radius / Math.Max(width, 3)), 2);
        var cells = new Cell[rings * Sectors];
        Disc own = area with { X = x - band.X, Y = y - band.Y };
        for (var (row, bottom) = own.Rows(patch.Shape.Height); row < bottom; row++)
        {
            for (var (column, end) = own.Columns(row, patch.Shape.Width); column < end; column++)
            {
                int i = row * patch.Shape.Width + column;
                double dx = column - own.X, dy = row - own.Y, weight = band.Weights[i];
                int ring = Math.Min((int)(rings * Math.Sqrt(dx * dx + dy * dy) / area.Radius), rings - 1);
                ref Cell cell = ref cells[ring * Sectors + (int)(Sectors * (Math.Atan2(dy, dx) / Math.Tau + 1)) % Sectors];
                cell = new Cell(
                    cell.Weight + weight, cell.X + weight * dx, cell.Y + weight * dy, cell.Rest + weight * (band.Counts[i] - band.Light[i]),
                    cell.Misfit + weight * Math.Abs(band.Doubt[i]), cell.Variance + weight * band.Variance[i]);
            }
        }

        Cell[] seen = Array.FindAll(cells, cell => cell.Weight >= 2);
        var plane = new NormalEquations(3);
        foreach (Cell cell in seen)
            plane.AddRow([1, cell.X / cell.Weight, cell.Y / cell.Weight], cell.Rest / cell.Weight, Math.Pow(Doubt(cell) / cell.Weight, -2));
        if (seen.Length < Sectors)
            return null;
        double[] fit = plane.Solve();

        // Where the surroundings are no plane, what is hidden may be darker than anything seen.
        double precision = seen.Sum(cell => Math.Pow(cell.Weight / Doubt(cell), 2));
        double chiSquare = seen.Sum(cell => Math.Pow((Level(cell) - fit[0] * cell.Weight) / Doubt(cell), 2));
        double roughness = Math.Sqrt(Math.Max(chiSquare - seen.Length, 0) / precision);
        double lowest = seen.Min(cell => (Level(cell) + PsfMisfit.WingDoubt * cell.Misfit) / cell.Weight);
        return new Footing(index, area, lowest - Caution * roughness, fit[1], fit[2]);

        double Level(Cell cell) => cell.Rest - fit[1] * cell.X - fit[2] * cell.Y;

        // Of a cell's sum.
        double Doubt(Cell cell) => PsfMisfit.WingDoubt * cell.Misfit + excess * Math.Sqrt(cell.Variance);
    }

    /// <summary>How far it raises the floor above a sky at a place.</summary>
    public double Above(double sky, double x, double y)
    {
        double dx = x - Area.X, dy = y - Area.Y, inside = Math.Clamp(3 * (1 - Math.Sqrt(dx * dx + dy * dy) / Area.Radius), 0, 1);
        return inside * inside * (3 - 2 * inside) * Math.Max(Level + SlopeX * dx + SlopeY * dy - sky, 0);
    }

    /// <summary>Weighted sums over a part of a ring.</summary>
    private readonly record struct Cell(double Weight, double X, double Y, double Rest, double Misfit, double Variance);
}

using Faint.Imaging.Measuring.Points;

namespace Faint.Imaging.Measuring;

/// <summary>A point in a volume. Its place is in pixels and slices, its flux in counts, and its width across in pixels.</summary>
internal sealed record Spot(double X, double Y, double Z, double Flux, double FluxError, double Fwhm, PointFlags Flags)
{
    public int Column => (int)Math.Round(X);

    public int Row => (int)Math.Round(Y);

    public int Slice => (int)Math.Round(Z);

    /// <summary>Whether it lies in a tile's core.</summary>
    public bool IsIn(Tile tile) => Holds(tile.X, Column) && Holds(tile.Y, Row) && Holds(tile.Z, Slice);

    private static bool Holds(Stretch part, int at) => at >= part.From && at < part.To;
}

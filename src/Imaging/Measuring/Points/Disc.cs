namespace Faint.Imaging.Measuring.Points;

/// <summary>The pixels of a plane whose centres lie within a radius of a place.</summary>
internal readonly record struct Disc(double X, double Y, double Radius)
{
    /// <summary>The rows that it may touch, the last excluded.</summary>
    public (int From, int To) Rows(int height) => Span(Y, Radius, height);

    /// <summary>Its columns in a row, the last excluded.</summary>
    public (int From, int To) Columns(int row, int width) =>
        Radius * Radius - (row - Y) * (row - Y) is >= 0 and var square ? Span(X, Math.Sqrt(square), width) : (0, 0);

    public bool Holds(double x, double y) => (x - X) * (x - X) + (y - Y) * (y - Y) <= Radius * Radius;

    private static (int From, int To) Span(double middle, double half, int length) =>
        ((int)Math.Clamp(Math.Ceiling(middle - half), 0, length), (int)Math.Clamp(Math.Floor(middle + half) + 1, 0, length));
}

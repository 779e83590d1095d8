namespace Faint.Desktop.Viewing;

/// <summary>The length of a pixel: in the specimen, on the sky, or else one pixel.</summary>
internal sealed record Ruler(double PerPixel, string Unit)
{
    private const double LongestBar = 150, Margin = 16, ArcsecondsPerDegree = 3600, ArcsecondsPerMinute = 60;
    private const string Arcseconds = "arcsec";

    // A TIFF's pixel of more inches than this is a printer's, and says nothing of the specimen.
    private const double FinestPrint = 1 / 2500.0;

    public static Ruler Of(FrameInfo info) => OnSky(info) is > 0 and double degrees ? new Ruler(degrees * ArcsecondsPerDegree, Arcseconds)
        : info.PixelSize is { X: > 0, Unit.Length: > 0 } size and not { Unit: "inch", X: > FinestPrint }
            ? new Ruler(size.X, size.Unit is "um" or "micron" ? "µm" : size.Unit)
        : new Ruler(1, "pixels");

    /// <summary>The longest round length that fits the bar, and its width in units of layout.</summary>
    public (string Label, double Width) Bar(double zoom)
    {
        double longest = LongestBar / zoom * PerPixel;
        if (Unit == Arcseconds && longest >= 2 * ArcsecondsPerMinute)
            return new Ruler(PerPixel / ArcsecondsPerMinute, "arcmin").Bar(zoom);
        double decade = Math.Pow(10, Math.Floor(Math.Log10(longest)));
        double length = decade * (longest >= 5 * decade ? 5 : longest >= 2 * decade ? 2 : 1);
        return ($"{length:G6} {Unit}", length / PerPixel * zoom);
    }

    /// <summary>Draws the scale bar in the lower left corner of an area.</summary>
    public void Draw(DrawingContext context, Rect area, double zoom)
    {
        var (label, width) = Bar(zoom);
        FormattedText text = Ui.Caption(label, Brushes.White, 12);
        var bar = new Rect(area.Left + Margin, area.Bottom - Margin, width, 3);
        var at = new Point(bar.Left, bar.Top - text.Height - 2);
        context.DrawRectangle(Ui.Shade, null, bar.Union(new Rect(at, new Size(text.Width, text.Height))).Inflate(5), 4, 4);
        context.FillRectangle(Brushes.White, bar);
        context.DrawText(text, at);
    }

    // The square root of a pixel's area in degrees, from the WCS.
    private static double? OnSky(FrameInfo info)
    {
        if (info.Find("CTYPE1") is not { Length: >= 4 } kind || kind[..4] is not ("RA--" or "DEC-" or "GLON" or "GLAT" or "ELON" or "ELAT"))
            return null;
        double? area = (Card("CD1_1") ?? Card("CD1_2")) is null ? Card("CDELT1") * Card("CDELT2") * Determinant("PC", 1) : Determinant("CD", 0);
        return area is double known ? Math.Sqrt(Math.Abs(known)) : null;

        double Determinant(string name, double diagonal) =>
            (Card(name + "1_1") ?? diagonal) * (Card(name + "2_2") ?? diagonal) - (Card(name + "1_2") ?? 0) * (Card(name + "2_1") ?? 0);

        double? Card(string key) => Words.Number(info.Find(key)?.Replace('D', 'E') ?? "");
    }
}

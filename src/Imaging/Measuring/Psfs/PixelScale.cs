using System.Globalization;

namespace Faint.Imaging.Psfs;

/// <summary>The size of a frame's pixels by its metadata, in arcseconds on the sky or micrometres in a sample.</summary>
internal sealed record PixelScale(double X, double Y, double? Z, string Unit)
{
    private const string Arcseconds = "arcsec", Micrometres = "um";
    private const double MicrometresPerInch = 25_400;

    // A CDELT that has no unit or type is in degrees only if it is this small. Programs write 1 for none.
    private const double LargestBareDegrees = 0.1;

    // What programs write into a TIFF that was never calibrated, in dots per inch.
    private static readonly double[] PrintResolutions = [72, 96, 100, 150, 200, 300, 600];
    private static readonly string[] ScaleCards = ["PIXSCALE", "PIXSCAL1", "PIXSCAL", "SECPIX", "SECPIX1"];

    /// <summary>Whether it is just 1 of its file's unit, which many programs write when they know nothing.</summary>
    public bool IsPlaceholder { get; private init; }

    /// <summary>Every scale that the metadata gives, the most trusted first.</summary>
    public static IEnumerable<PixelScale> Of(FrameInfo info)
    {
        PixelScale?[] scales =
        [
            OnSky(Number(info, "PIXELSCL")),
            FromWcs(info),
            .. ScaleCards.Select(card => OnSky(Number(info, card))),
            FromPixelSize(info.PixelSize),
            Number(info, "XPIXSZ") is double pitch ? new PixelScale(pitch, Number(info, "YPIXSZ") ?? pitch, null, "um on the sensor") : null,
        ];
        return scales.OfType<PixelScale>().Where(scale => scale is { X: > 0, Y: > 0 });
    }

    /// <summary>A card's finite number, or null.</summary>
    public static double? Number(FrameInfo info, string key) =>
        double.TryParse(info.Find(key)?.Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value) ? value : null;

    private static PixelScale? OnSky(double? arcseconds) => arcseconds is double size ? new PixelScale(size, size, null, Arcseconds) : null;

    private static PixelScale? FromWcs(FrameInfo info)
    {
        if ((AxisStep(info, 1) ?? AxisStep(info, 2)) is not double x)
            return null;
        string? unit = info.Find("CUNIT1") is { Length: > 0 } stated ? stated : null;
        if (unit is null && x < LargestBareDegrees)
            unit = "deg";
        if (Standard(unit) is not var (factor, name))
            return null;
        double? z = Standard(info.Find("CUNIT3")) is var (depthFactor, depthName) && depthName == name
            ? Number(info, "CDELT3") * depthFactor
            : null;
        return new PixelScale(x * factor, (AxisStep(info, 2) ?? x) * factor, z is double depth ? Math.Abs(depth) : null, name)
        {
            IsPlaceholder = x == 1,
        };
    }

    // The length of one pixel's step along an axis, however the frame is rotated.
    private static double? AxisStep(FrameInfo info, int axis)
    {
        double step = double.Hypot(Number(info, $"CD1_{axis}") ?? 0, Number(info, $"CD2_{axis}") ?? 0);
        if (step > 0)
            return step;
        return Number(info, $"CDELT{axis}") is null && Number(info, $"PC{axis}_{axis}") is null ? null : double.Hypot(Term(1), Term(2));

        double Term(int row) => (Number(info, $"CDELT{row}") ?? 1) * (Number(info, $"PC{row}_{axis}") ?? (row == axis ? 1 : 0));
    }

    private static PixelScale? FromPixelSize(PixelSize? size)
    {
        if (size is null || Standard(size.Unit) is not var (factor, name))
            return null;
        double dotsPerInch = MicrometresPerInch / (size.X * factor);
        bool isForPrint = name == Micrometres && PrintResolutions.Any(usual => Math.Abs(dotsPerInch / usual - 1) < 0.002);

        // A TIFF's resolution of 1 to the centimetre arrives in micrometres.
        bool isOne = size.X == 1 || (name == Micrometres && size.X * factor == 1e4);
        return isForPrint ? null : new PixelScale(size.X * factor, size.Y * factor, size.Z * factor, name) { IsPlaceholder = isOne };
    }

    private static (double Factor, string Unit)? Standard(string? unit) => unit?.Trim().ToLowerInvariant() switch
    {
        "deg" or "degree" or "degrees" => (3600, Arcseconds),
        "arcmin" => (60, Arcseconds),
        "arcsec" => (1, Arcseconds),
        "mas" => (1e-3, Arcseconds),
        "rad" => (double.RadiansToDegrees(3600), Arcseconds),
        "å" or "angstrom" => (1e-4, Micrometres),
        "nm" or "nanometer" or "nanometre" => (1e-3, Micrometres),
        "um" or "µm" or "μm" or "micron" or "microns" or "micrometer" or "micrometre" => (1, Micrometres),
        "mm" or "millimeter" or "millimetre" => (1e3, Micrometres),
        "cm" or "centimeter" or "centimetre" => (1e4, Micrometres),
        "m" or "meter" or "metre" => (1e6, Micrometres),
        "in" or "inch" or "inches" => (MicrometresPerInch, Micrometres),
        _ => null,
    };
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Faint.Imaging.Rendering;

/// <summary>A FITS header's TAN or TAN-SIP world coordinates (Calabretta and Greisen, 2002; Shupe et al., 2005).</summary>
internal sealed partial class TangentPlane
{
    private readonly FrameInfo info;
    private readonly (int Axis, int P, int Q, double Factor)[] distortion;
    private readonly double[] matrix;
    private readonly double referenceX, referenceY, ra, dec, pole;

    private TangentPlane(FrameInfo info)
    {
        this.info = info;
        (referenceX, referenceY) = (Number("CRPIX1") ?? 0, Number("CRPIX2") ?? 0);
        (ra, dec) = (Number("CRVAL1") ?? 0, Number("CRVAL2") ?? 0);
        pole = Number("LONPOLE") ?? (dec >= 90 ? 0 : 180);
        distortion = [.. from entry in info.Metadata
                         let term = SipTerm().Match(entry.Key)
                         where term.Success
                         select (entry.Key[0] - 'A', term.Groups[1].Value[0] - '0', term.Groups[2].Value[0] - '0', Number(entry.Key) ?? 0)];
        string[] cells = ["1_1", "1_2", "2_1", "2_2"];
        double across = Number("CDELT1") ?? 1, down = Number("CDELT2") ?? 1;
        var (sin, cos) = double.SinCosPi((Number("CROTA2") ?? 0) / 180);
        matrix = cells.Any(cell => Number("PC" + cell) is not null)
            ? Array.ConvertAll(cells, cell => (cell[0] == '1' ? across : down) * (Number("PC" + cell) ?? (cell[0] == cell[2] ? 1 : 0)))
            : cells.Any(cell => Number("CD" + cell) is not null) ? Array.ConvertAll(cells, cell => Number("CD" + cell) ?? 0)
            : [across * cos, -down * sin, across * sin, down * cos];
    }

    /// <summary>Null where the header has no such coordinates. The context is told of any that it has and that cannot be followed.</summary>
    public static TangentPlane? Of(FrameInfo info, RunContext context)
    {
        string? first = info.Find("CTYPE1"), second = info.Find("CTYPE2");
        if (first is null)
            return null;
        string? obstacle = first is not ("RA---TAN" or "RA---TAN-SIP") || second is not ("DEC--TAN" or "DEC--TAN-SIP") ? $"is {first}, {second}"
            : info.Metadata.FirstOrDefault(entry => OtherDistortion().IsMatch(entry.Key)) is { } card ? $"has a distortion in {card.Key}"
            : !IsInDegrees("CUNIT1") || !IsInDegrees("CUNIT2") ? "is not in degrees"
            : null;
        if (obstacle is null)
            return new TangentPlane(info);
        context.Inform($"the catalogue has no ra and dec, since only TAN and TAN-SIP are followed and the WCS {obstacle}");
        return null;

        bool IsInDegrees(string key) => info.Find(key)?.ToLowerInvariant() is null or "" or "deg" or "degree" or "degrees";
    }

    /// <summary>In degrees, for a place that counts from zero.</summary>
    public (double Ra, double Dec) At(double x, double y)
    {
        double u = x + 1 - referenceX, v = y + 1 - referenceY;
        Span<double> offset = [u, v];
        foreach (var (axis, p, q, factor) in distortion)
            offset[axis] += factor * Math.Pow(u, p) * Math.Pow(v, q);
        double right = double.DegreesToRadians(matrix[0] * offset[0] + matrix[1] * offset[1]);
        double up = double.DegreesToRadians(matrix[2] * offset[0] + matrix[3] * offset[1]);
        var (sinTurn, cosTurn) = double.SinCosPi((180 - pole) / 180);
        double east = right * cosTurn - up * sinTurn, north = right * sinTurn + up * cosTurn;
        var (sin, cos) = double.SinCosPi(dec / 180);
        double towards = cos - north * sin;
        return ((ra + double.RadiansToDegrees(Math.Atan2(east, towards)) + 720) % 360,
            double.RadiansToDegrees(Math.Atan2(sin + north * cos, double.Hypot(east, towards))));
    }

    [GeneratedRegex(@"^[AB]_(\d)_(\d)$")]
    private static partial Regex SipTerm();

    [GeneratedRegex(@"^(PV[12]_([5-9]|\d\d)|PV2_\d|CPDIS|D2IM)")]
    private static partial Regex OtherDistortion();

    private double? Number(string key) =>
        double.TryParse(info.Find(key)?.Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
}

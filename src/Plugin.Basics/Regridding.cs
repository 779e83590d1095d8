using System.Globalization;
using System.Text.RegularExpressions;

namespace Faint.Basics;

/// <summary>Keeps a FITS header true when pixel (x, y) of the new frame covers Factor × Factor of the old from (Left, Top) on.</summary>
internal sealed partial record Regridding(int Left, int Top, int Factor)
{
    public IReadOnlyList<MetadataEntry> Apply(FrameInfo info, RunContext context)
    {
        if (info.Metadata.Any(
            entry => entry.Key.StartsWith("CPDIS", StringComparison.Ordinal) || entry.Key.StartsWith("D2IM", StringComparison.Ordinal)))
            context.Warn("the WCS has distortion tables, which are not moved with the pixels; "
                + "solve the plate again for the last fraction of a pixel");

        // The standard's defaults have to be written out before they can change.
        IEnumerable<MetadataEntry> implied =
            from axis in "12"
            where info.Find($"CTYPE{axis}") is not null
            from card in new[] { ("CRPIX", "0"), ("CDELT", "1") }
            where info.Find(card.Item1 + axis) is null && (card.Item1 == "CRPIX" || info.Find($"CD{axis}_{axis}") is null)
            select new MetadataEntry(card.Item1 + axis, card.Item2);
        return [.. info.Metadata.Concat(implied).Where(entry => !Stale().IsMatch(entry.Key) && !(Factor > 1 && StaleWhenBinned().IsMatch(entry.Key)))
            .Select(entry => Change(entry))];
    }

    // Sections of the detector, and what describes single pixels.
    [GeneratedRegex("^(DATA|TRIM|BIAS|CCD)SEC$")]
    private static partial Regex Stale();

    [GeneratedRegex("^(BAYERPAT|[XY]BAYROFF|COLORTYP|SATURATE|SATLEVEL|E?GAIN|CCDGAIN|RDNOISE|READNOIS|RON)$")]
    private static partial Regex StaleWhenBinned();

    [GeneratedRegex(
        @"^(?:(?<point>CRPIX|LTV)(?<axis>[12])[A-Z]?|(?<scale>CDELT[12][A-Z]?|CD\d_[12][A-Z]?|[XY](?:PIXSZ|PIXELSZ|BINNING)|SECPIX[12]?|"
        + @"PIXSCAL[E12]?|PIXELSCL|PSF_SAMP)|[AB]P?_(?<p>\d)_(?<q>\d)|(?<plate>CNPIX)(?<axis>[12])|"
        + @"(?<inverse>LTM[12]_[12]|[AB]_DMAX|OVERSAMP|OVERSMPL?|OV?R?SAMP|SUBSAMP|DET_SAMP))$")]
    private static partial Regex Spatial();

    private MetadataEntry Change(MetadataEntry entry)
    {
        if (entry is { Key: "BAYERPAT", Value.Length: 4 })
            return entry with { Value = string.Concat(Enumerable.Range(0, 4).Select(site => entry.Value[site ^ (Top % 2 * 2 + Left % 2)])) };
        Match match = Spatial().Match(entry.Key);
        if (!match.Success || !double.TryParse(entry.Value.Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double old))
            return entry;

        // FITS counts pixels from 1 at their centres, so the frame's edge is at a half. A plate's corner counts from 0.
        double shift = match.Groups["axis"].Value == "1" ? Left : Top;
        double value = match.Groups["point"].Success ? (old - shift - 0.5) / Factor + 0.5
            : match.Groups["plate"].Success ? (old + shift) / Factor
            : match.Groups["scale"].Success ? old * Factor
            : match.Groups["inverse"].Success ? old / Factor
            : old * Math.Pow(Factor, match.Groups["p"].Value[0] + match.Groups["q"].Value[0] - 2 * '0' - 1);
        return value == old ? entry : entry with { Value = value.ToString("R", CultureInfo.InvariantCulture) };
    }
}

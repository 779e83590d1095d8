using System.Globalization;
using System.Text.RegularExpressions;

namespace Faint.Basics;

/// <summary>Keeps a FITS header true when the new frame has that many Rows, whose pixels cover Factor × Factor from (Left, Top) on.</summary>
internal sealed partial record Regridding(int Left, int Top, int Rows, int Factor)
{
    public IReadOnlyList<MetadataEntry> Apply(FrameInfo info, RunContext context)
    {
        if (info.Metadata.Any(
            entry => entry.Key.StartsWith("CPDIS", StringComparison.Ordinal) || entry.Key.StartsWith("D2IM", StringComparison.Ordinal)))
            context.Warn("the WCS has distortion tables, which are not moved with the pixels; "
                + "solve the plate again for the last fraction of a pixel");

        return [.. info.Metadata.Concat(Implied(info))
            .Where(entry => !Stale().IsMatch(entry.Key) && !(Factor > 1 && StaleWhenBinned().IsMatch(entry.Key)))
            .Select(entry => entry.Key == "BAYERPAT" ? MovePattern(entry, info) : Change(entry))];
    }

    // The standard's defaults have to be written out before they can change, in the primary WCS and in each alternate one.
    private static IEnumerable<MetadataEntry> Implied(FrameInfo info)
    {
        IEnumerable<MetadataEntry> world =
            from entry in info.Metadata
            let card = World().Match(entry.Key)
            where card.Success
            group card.Groups["name"].Value by card.Groups["system"].Value into system
            from axis in "12"
            from implied in new[] { (Name: "CRPIX", Value: "0"), (Name: "CDELT", Value: "1") }
            where implied.Name == "CRPIX" || system.Contains("PC") || !system.Contains("CD")
            select new MetadataEntry(implied.Name + axis + system.Key, implied.Value);
        bool hasPhysical = info.Metadata.Any(entry => entry.Key is "LTV1" or "LTV2" or "LTM1_1" or "LTM2_2");
        MetadataEntry[] physical = hasPhysical ? [new("LTV1", "0"), new("LTV2", "0"), new("LTM1_1", "1"), new("LTM2_2", "1")] : [];
        return world.Concat(physical).Where(entry => info.Find(entry.Key) is null);
    }

    [GeneratedRegex("^(?:(?<name>CTYPE|CRVAL|CRPIX|CDELT)[12]|(?<name>PC|CD)[12]_[12])(?<system>[A-Z]?)$")]
    private static partial Regex World();

    // Sections of the detector, and what describes single pixels.
    [GeneratedRegex("^(DATA|TRIM|BIAS|CCD)SEC$")]
    private static partial Regex Stale();

    [GeneratedRegex("^(BAYERPAT|[XY]BAYROFF|COLORTYP|BLKLEVEL|SATURATE|SATLEVEL|E?GAIN|CCDGAIN|RDNOISE|READNOIS|RON)$")]
    private static partial Regex StaleWhenBinned();

    // CDELT scales a whole row of the PC matrix, so the terms that join a binned axis to a further one change as well.
    [GeneratedRegex(
        @"^(?:(?<point>CRPIX|LTV)(?<axis>[12])[A-Z]?|(?<scale>CDELT[12][A-Z]?|(?:CD\d|PC[3-9])_[12][A-Z]?|"
        + @"[XY](?:PIXSZ|PIXELSZ|BINNING)|SECPIX[12]?|PIXSCAL[E12]?|PIXELSCL|PSF_SAMP)|[AB]P?_(?<p>\d)_(?<q>\d)|(?<plate>CNPIX)(?<axis>[12])|"
        + @"(?<inverse>PC[12]_[3-9][A-Z]?|LTM[12]_[12]|[AB]_DMAX|OVERSAMP|OVERSMPL?|OV?R?SAMP|SUBSAMP|DET_SAMP))$")]
    private static partial Regex Spatial();

    // Where ROWORDER says BOTTOM-UP, the pattern starts at the top of the picture, which is the last stored row. Siril reads it so.
    private MetadataEntry MovePattern(MetadataEntry entry, FrameInfo info)
    {
        int side = (int)Math.Sqrt(entry.Value.Length);
        if (side * side != entry.Value.Length || side < 2)
            return entry;
        bool startsAtEnd = info.RowOrder == RowOrder.BottomUp && "BOTTOM-UP".Equals(info.Find("ROWORDER"), StringComparison.OrdinalIgnoreCase);
        int down = startsAtEnd ? info.Height - Top - Rows : Top;
        IEnumerable<char> sites = entry.Value.Select((_, site) => entry.Value[(site / side + down) % side * side + (site + Left) % side]);
        return entry with { Value = string.Concat(sites) };
    }

    private MetadataEntry Change(MetadataEntry entry)
    {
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

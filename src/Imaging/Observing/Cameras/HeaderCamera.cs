using System.Globalization;

namespace Faint.Imaging.Cameras;

/// <summary>A value of a camera, and where it came from.</summary>
internal sealed record Known(double Value, string Origin)
{
    public const string Given = "given", Stored = "header", Estimated = "estimated", Assumed = "assumed";

    public static Known? Of(double? value, string origin) => value is double known ? new Known(known, origin) : null;
}

/// <summary>What a header's cards claim of the camera. They outlive stacking and rescaling, so each claim has to be checked.</summary>
/// <param name="info">Holds the cards.</param>
/// <param name="excess">How many electrons count as one under excess noise.</param>
internal sealed class HeaderCamera(FrameInfo info, double excess)
{
    /// <summary>Whether the history says that faint has taken the noise out.</summary>
    public bool IsRestored => info.History.Any(step => HistoryEntry.FilterOf(step) is "denoise" or "deblur");

    /// <summary>The gains that the cards may mean, the likeliest first.</summary>
    public List<Known> Gains()
    {
        Known? card = Card(value => value > 0, "EGAIN", "CCDGAIN", "GAIN"), frames = Frames();
        List<Known> gains = [.. new[] { FromUnit(), card }.OfType<Known>()];

        // A mean of N frames has N times their gain, and a sum has their own.
        if (frames is not null && card is not null)
            gains.Insert(gains.Count - 1, new Known(card.Value * frames.Value, $"{card.Origin} times {frames.Origin["header ".Length..]}"));
        return gains.ConvertAll(gain => gain with { Value = gain.Value / excess });
    }

    /// <summary>In all the frames that were combined.</summary>
    public Known? ReadNoise() => Card(value => value is >= 0 and <= 1e4, "RDNOISE", "READNOIS", "RON") is Known read
        ? read with { Value = read.Value * Math.Sqrt(Frames()?.Value ?? 1) / excess }
        : null;

    private Known? Frames() => Card(value => value > 1, "NCOMBINE", "STACKCNT", "NSTACK", "SNAPSHOT");

    private Known? FromUnit() => info.Find("BUNIT")?.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant().Split('/') switch
    {
        [var unit] when IsElectrons(unit) => new Known(1, "header BUNIT"),
        [var unit, "S" or "SEC" or "SECOND"] when IsElectrons(unit) && Card(value => value > 0, "EXPTIME", "EXPOSURE", "TEXPTIME") is Known time =>
            new Known(time.Value, "header BUNIT and exposure time"),
        _ => null,
    };

    private static bool IsElectrons(string unit) => unit is "E" or "E-" or "ELECTRON" or "ELECTRONS" or "PHOTON" or "PHOTONS";

    private Known? Card(Func<double, bool> valid, params string[] keys) => keys
        .Select(key => double.TryParse(info.Find(key), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) && valid(value) ? new Known(value, "header " + key) : null)
        .FirstOrDefault(known => known is not null);
}

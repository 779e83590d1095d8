namespace Faint.Formats;

/// <summary>The units of length and time of OME's schema, and the words that ImageJ has for them.</summary>
internal static class Units
{
    private const double Inch = 25_400, Metre = 1e6, AstronomicalUnit = 149_597_870_700 * Metre;

    /// <summary>Null for a unit that is no length.</summary>
    public static double? Micrometres(string? unit) => unit switch
    {
        "micron" or "microns" => 1,
        "Å" or "\u212B" => 1e-4,
        "thou" => Inch / 1000,
        "pt" => Inch / 72,
        "li" => Inch / 12,
        "in" => Inch,
        "ft" => 12 * Inch,
        "yd" => 36 * Inch,
        "mi" => 63_360 * Inch,
        "ua" => AstronomicalUnit,
        "ly" => 9_460_730_472_580_800 * Metre,
        "pc" => 648_000 / Math.PI * AstronomicalUnit,
        [.. var prefix, 'm'] => PowerOfTen(prefix, 6),
        _ => null,
    };

    /// <summary>1 for a unit that is not known.</summary>
    public static double Seconds(string? unit) => unit switch
    {
        "msec" => 1e-3,
        "min" => 60,
        "h" or "hr" or "hour" => 3600,
        "d" => 86_400,
        [.. var prefix, 's'] => PowerOfTen(prefix, 0) ?? 1,
        _ => 1,
    };

    private static double? PowerOfTen(string prefix, int shift)
    {
        const string Thousands = "yzafpnum kMGTPEZY";
        int? exponent = prefix switch
        {
            "" => 0,
            "µ" or "μ" => -6,
            "c" => -2,
            "d" => -1,
            "da" => 1,
            "h" => 2,
            [not ' ' and char letter] when Thousands.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var place => 3 * place - 24,
            _ => null,
        };
        return exponent is int known ? Math.Pow(10, known + shift) : null;
    }
}

namespace Faint.Formats;

internal static class Units
{
    /// <summary>Null for a unit that is no length.</summary>
    public static double? Micrometres(string? unit) => unit switch
    {
        "um" or "µm" or "μm" or "micron" or "microns" => 1,
        "nm" => 1e-3,
        "Å" => 1e-4,
        "mm" => 1e3,
        "cm" => 1e4,
        "m" => 1e6,
        _ => null,
    };

    public static double Seconds(string? unit) =>
        unit switch { "µs" or "us" => 1e-6, "ms" or "msec" => 1e-3, "min" => 60, "h" or "hr" or "hour" => 3600, _ => 1 };
}

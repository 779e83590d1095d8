namespace Faint.Formats.Tiff;

internal static class Immersion
{
    /// <summary>The refractive index of a medium, which is named in OME's words.</summary>
    public static double? IndexOf(string? medium) =>
        medium switch { "Oil" => 1.518, "Glycerol" => 1.47, "Water" or "WaterDipping" => 1.333, "Air" => 1, _ => null };
}

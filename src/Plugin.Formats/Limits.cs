namespace Faint.Formats;

/// <summary>What a file may claim before anything is allocated for it. docs/formats.md lists these.</summary>
internal static class Limits
{
    public const long PlanePixels = 500_000_000, Planes = 1_000_000, HeaderBytes = 16 << 20;

    public static void CheckSize(double width, double height, double planes)
    {
        if (width < 1 || height < 1 || planes < 1)
            throw new BadInputException($"its size is given as {width} x {height} x {planes}, so it is damaged; copy it again from its source");
        if (width * height > PlanePixels)
            throw new BadInputException($"its planes of {width} x {height} pass the limit of {PlanePixels / 1_000_000} million pixels; crop or split it");
        if (planes > Planes)
            throw new BadInputException($"its {planes} planes pass the limit of {Planes}; split it");
    }
}

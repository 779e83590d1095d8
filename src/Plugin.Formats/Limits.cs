namespace Faint.Formats;

/// <summary>What a file may claim before anything is allocated for it. docs/formats.md lists these.</summary>
internal static class Limits
{
    public const long PlanePixels = 500_000_000, Planes = 1_000_000, HeaderBytes = 64 << 20, FileBytes = 64L << 30;

    /// <summary>A file whose compressed pieces are taller than this is not read in bands of rows.</summary>
    public const int BandRows = 512;

    // Blank frames compress to almost nothing, so only a large block is held to a ratio that no codec here can pass.
    private const double MostRatio = 40_000, AnyRatioBytes = 256 << 20;

    public static void CheckSize(double width, double height, double planes)
    {
        if (width < 1 || height < 1 || planes < 1)
            throw new BadInputException($"its size is given as {width} x {height} x {planes}, so it is damaged; copy it again from its source");
        if (width * height > PlanePixels)
            throw new BadInputException(
                $"its planes of {width} x {height} pass the limit of {PlanePixels / 1_000_000} million pixels; crop or split it");
        if (planes > Planes)
            throw new BadInputException($"its {planes} planes pass the limit of {Planes}; split it");
    }

    /// <summary>Refuses a block that is too large once unpacked, or that so few packed bytes cannot hold.</summary>
    public static void CheckUnpacked(double bytes, long packed, long most = 2_000_000_000)
    {
        if (bytes > most)
            throw new BadInputException($"it unpacks to {bytes / 1e9:G3} GB in one piece, past the limit of {most / 1e9:F0} GB; crop or split it");
        if (bytes > AnyRatioBytes && bytes > packed * MostRatio)
            throw Faults.Damaged($"{packed} bytes cannot unpack to {bytes:F0}");
    }
}

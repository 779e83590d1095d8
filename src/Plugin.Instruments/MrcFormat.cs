using Faint.Instruments.Mrc;

namespace Faint.Instruments;

[Contribution("mrc", "MRC and CCP4 images, stacks and volumes.")]
internal sealed class MrcFormat : InstrumentFormat
{
    private const int StampAt = 208;

    public override IReadOnlyList<string> ReadOnlyExtensions => [".mrc", ".mrcs", ".map", ".ccp4", ".rec", ".st", ".ali"];

    public override Recognition Recognise(ImageSource source)
    {
        if (IsGzipped(source))
            return Recognition.Special;
        bool isStamped = source.Start.Length > StampAt && source.Start[StampAt..].StartsWith("MAP"u8);

        // Files from before 2000 have no stamp. Of the stamp, the name and a header that makes sense, two are enough.
        return (isStamped, HasExtension(source)) switch
        {
            (true, true) => Recognition.Signature,
            (true, false) when MakesSense(source) => Recognition.Signature,
            (false, true) when MakesSense(source) => Recognition.Plausible,
            _ => Recognition.None,
        };
    }

    public override Frame ReadImage(ImageSource source, string? part) => IsGzipped(source)
        ? throw new BadInputException("it is a gzipped MRC file, which faint does not read; unpack it with gunzip")
        : MrcImage.All(source).Read(part);

    private static bool MakesSense(ImageSource source) => MrcHeader.MakesSense(source.Start);

    private bool IsGzipped(ImageSource source) => source.Start is [0x1F, 0x8B, ..]
        && ReadOnlyExtensions.Any(extension => source.Name.EndsWith(extension + ".gz", StringComparison.OrdinalIgnoreCase));
}

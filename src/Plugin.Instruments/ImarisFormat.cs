using Faint.Instruments.Imaris;

namespace Faint.Instruments;

[Contribution("imaris", "Imaris 5.5 files, as Imaris and Andor Fusion write them, at full resolution.")]
internal sealed class ImarisFormat : InstrumentFormat
{
    public override IReadOnlyList<string> ReadOnlyExtensions => [".ims"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A, ..];

    // Only the groups of an HDF5 file tell what it is. So it is merely plausible, and a plugin that knows it better wins.
    public override Recognition Recognise(ImageSource source) =>
        IsImaris3(source) ? Recognition.Special
        : !Recognises(source.Start) ? Recognition.None
        : HasExtension(source) || source.Start.IndexOf("ImarisDataSet"u8) >= 0 ? Recognition.Signature
        : Recognition.Plausible;

    public override Frame ReadImage(ImageSource source, string? part) => IsImaris3(source)
        ? throw Refusals.NotRead("an Imaris 3 file", "save it as Imaris 5.5 with the Imaris File Converter")
        : ImarisImage.Read(source, part);

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) => IsImaris3(source) ? [] : ImarisImage.List(source);

    // It is a TIFF whose pages are not the image's planes.
    private bool IsImaris3(ImageSource source) => source.Start is [0x49, 0x49, 42, 0, ..] or [0x4D, 0x4D, 0, 42, ..] && HasExtension(source);
}

using Faint.Instruments.Czi;

namespace Faint.Instruments;

[Contribution("czi", "Zeiss CZI, uncompressed or with zstd, with its scenes and mosaics.")]
internal sealed class CziFormat : InstrumentFormat
{
    public override IReadOnlyList<string> ReadOnlyExtensions => [".czi"];

    public override bool SpansFiles => true;

    public override bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith("ZISRAWFILE"u8);

    public override Frame ReadImage(ImageSource source, string? part) => CziImage.All(source).Read(part);

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) => CziImage.All(source).Entries();
}

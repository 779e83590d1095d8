using Faint.Instruments.Nd2;

namespace Faint.Instruments;

[Contribution("nd2", "Nikon ND2, uncompressed or lossless, with its positions.")]
internal sealed class Nd2Format : InstrumentFormat
{
    public override IReadOnlyList<string> ReadOnlyExtensions => [".nd2"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start is [0xDA, 0xCE, 0xBE, 0x0A, ..];

    public override Recognition Recognise(ImageSource source) =>
        IsJpeg2000(source) && HasExtension(source) ? Recognition.Special : base.Recognise(source);

    public override Frame ReadImage(ImageSource source, string? part) => IsJpeg2000(source)
        ? throw Refusals.NotRead("an ND2 of the old kind, with JPEG 2000 frames", "save it again in NIS-Elements")
        : Nd2Images.All(source).Read(part);

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) => IsJpeg2000(source) ? [] : Nd2Images.All(source).Entries();

    private static bool IsJpeg2000(ImageSource source) => source.Start.StartsWith("\0\0\0\fjP  "u8);
}

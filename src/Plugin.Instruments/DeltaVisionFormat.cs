using Faint.Instruments.Mrc;

namespace Faint.Instruments;

[Contribution("deltavision", "DeltaVision and OMX stacks.")]
internal sealed class DeltaVisionFormat : InstrumentFormat
{
    private const int IdAt = 96;

    public override IReadOnlyList<string> ReadOnlyExtensions => [".dv", ".r3d"];

    // Two bytes are a weak signature, so the header must make sense too, unless the name vouches for it.
    public override Recognition Recognise(ImageSource source) =>
        source.Start.Length <= IdAt || source.Start[IdAt..] is not ([0xA0, 0xC0, ..] or [0xC0, 0xA0, ..]) ? Recognition.None
        : MakesSense(source) ? Recognition.Special
        : HasExtension(source) ? Recognition.Plausible
        : Recognition.None;

    public override Frame ReadImage(ImageSource source, string? part) => DeltaVisionImage.All(source).Read(part);

    private static bool MakesSense(ImageSource source) => MrcHeader.MakesSense(source.Start);
}

using Faint.Instruments.Lif;

namespace Faint.Instruments;

[Contribution("lif", "Leica LIF and LOF, with their series and tiles.")]
internal sealed class LifFormat : InstrumentFormat
{
    public override IReadOnlyList<string> ReadOnlyExtensions => [".lif", ".lof"];

    // The first block holds UTF-16 text: a LIF's XML, or the words LMS_Object_File.
    public override bool Recognises(ReadOnlySpan<byte> start) =>
        start is [0x70, 0, 0, 0, _, _, _, _, 0x2A, _, _, _, _, (byte)'<' or (byte)'L', 0, ..];

    public override Recognition Recognise(ImageSource source) => IsIndex(source) ? Recognition.Plausible : base.Recognise(source);

    public override Frame ReadImage(ImageSource source, string? part) => IsIndex(source)
        ? throw new BadInputException("it is a Leica XLEF or XLIF index, which holds no pixels; open the .lof or .tif files that it lists")
        : LifImage.All(source).Read(part);

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) => IsIndex(source) ? [] : LifImage.All(source).Entries();

    private bool IsIndex(ImageSource source) =>
        !source.IsFolder && !Recognises(source.Start)
            && Path.GetExtension(source.Name).ToLowerInvariant() is ".xlef" or ".xlif" or ".xlcf" or ".xllf";
}

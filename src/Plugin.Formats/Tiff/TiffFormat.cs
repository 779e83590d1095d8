using BitMiracle.LibTiff.Classic;
using Faint.Formats.Dng;
using Faint.Formats.NdTiff;

namespace Faint.Formats.Tiff;

[Contribution("tiff", "TIFF and BigTIFF of any sample type, with ImageJ hyperstacks, OME-TIFF and its sets, Zeiss LSM and MetaMorph STK.")]
internal sealed class TiffFormat : SourceFormat
{
    private const string Companion = ".companion.ome";

    public override IReadOnlyList<string> Extensions => [".tif", ".tiff", ".ome.tif", ".ome.tiff"];

    public override IReadOnlyList<string> ReadOnlyExtensions => [".lsm", ".stk", ".btf", ".tf8", Companion];

    public override bool KeepsFloats => true;

    public override bool SpansFiles => true;

    public override bool Recognises(ReadOnlySpan<byte> start) => TiffDirectory.Starts(start);

    public override Recognition Recognise(ImageSource source) =>
        !source.IsFolder && source.Name.EndsWith(Companion, StringComparison.OrdinalIgnoreCase) ? Recognition.Signature : base.Recognise(source);

    public override Frame ReadImage(ImageSource source, string? part)
    {
        IReadOnlyList<TiffImage> images = Images(source);
        TiffImage? chosen = part is null ? images[0] : images.FirstOrDefault(image => int.TryParse(part, out int number) && image.Number == number);
        return chosen?.Open().ToFrame(source)
            ?? throw new BadInputException($"it has no image [{part}]; give a number from 0 to {images.Max(image => image.Number)}");
    }

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) => Images(source) is { Count: > 1 } images
        ? [.. images.Select(image => new ImageEntry($"{image.Number}", image.Title, image.Size()))]
        : [];

    public override MemoryCost CostOfReading(FrameInfo info) => info.Source is TiffSource source ? source.Cost : default;

    // Pages that an OME-XML does not name would be lost too.
    public override int CountImages(Stream stream)
    {
        var source = ImageSource.Of(stream);
        if (!Recognises(source.Start))
            return 1;
        var first = TiffDirectory.First(stream);
        return first.IsLsm ? LsmFile.Images(first, source).Count
            : Math.Max(TiffStacks.Images(first).Count, OmeXml.Parse(first.Words(TiffTag.IMAGEDESCRIPTION))?.Children("Image").Count() ?? 0);
    }

    public override void Check(FrameInfo info, WriteOptions options) => new TiffWriter(info, options).Check();

    public override void Write(Frame frame, Stream stream, WriteOptions options)
    {
        Frame upright = frame.InRowOrder(RowOrder.TopDown);
        new TiffWriter(TiffNotes.Fitted(upright.Info, frame.Info.RowOrder, options), options).Write(upright, stream);
    }

    private static IReadOnlyList<TiffImage> Images(ImageSource source)
    {
        if (!TiffDirectory.Starts(source.Start))
            return OmeSet.OfCompanion(source).Images();
        var first = TiffDirectory.First(source.Stream);
        DngFormat.RefuseOtherRaw(first, source.Start);
        if (NdTiffFormat.HasMark(source.Start))
            source.Warn($"it is an NDTiff with no {NdTiffIndex.Name} beside it, so its pages are taken as slices; copy its whole folder");
        return OmeSet.Of(first.Words(TiffTag.IMAGEDESCRIPTION), source)?.Images()
            ?? (first.IsLsm ? LsmFile.Images(first, source) : TiffStacks.Images(first));
    }
}

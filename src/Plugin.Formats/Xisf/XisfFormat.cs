using System.Buffers.Binary;
using System.Text;
using System.Xml.Linq;
using Faint.Formats.Fits;
using Faint.Formats.Tiff;

namespace Faint.Formats.Xisf;

/// <summary>The image that a frame came from, so that its properties can be written back.</summary>
internal sealed record XisfSource(XElement Image, Stream File, FrameInfo Stored, MemoryCost Cost, Scratch Unpacked);

[Contribution("xisf", "PixInsight's XISF, compressed too, with its FITS keywords and properties kept.")]
internal sealed class XisfFormat : SourceFormat
{
    public const int PreambleBytes = 16;

    public static ReadOnlySpan<byte> Signature => "XISF0100"u8;

    public override IReadOnlyList<string> Extensions => [".xisf"];

    public override bool KeepsFloats => true;

    public override bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith(Signature);

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) =>
        [.. Images(source.Stream).Select((image, number) => new ImageEntry($"{number}", image.Words("id") ?? "", AxesOf(image).Describe()))];

    public override Frame ReadImage(ImageSource source, string? part)
    {
        XElement[] images = Images(source.Stream);
        XElement image = (int.TryParse(part ?? "0", out int number) ? images.ElementAtOrDefault(number) : Array.Find(images, Named))
            ?? throw new BadInputException($"it has no image [{part}]; give a number from 0 to {images.Length - 1}");
        ArrayAxes axes = AxesOf(image);
        Samples samples = SamplesOf(image) with { Losses = new LostDigits(source) };
        FrameInfo all = axes.Describe();
        var block = new XisfBlock(image, source.Stream);
        if (block.Bytes != StoredArray.Bytes(all, samples))
            throw Faults.Damaged($"its image needs {StoredArray.Bytes(all, samples)} bytes, and its block has {block.Bytes}");

        FrameInfo info = Describe(image, all);
        if (info.Channels < all.Channels)
            source.Inform("the alpha channel is left out");
        var scratch = new Scratch();
        MemoryCost cost = StoredArray.Cost(axes, all) with { Alone = block.Cost };
        info = info with { IntegerBits = samples.IntegerBits, Source = new XisfSource(image, source.Stream, info, cost, scratch) };
        var stored = new Lazy<Frame>(Open);
        return Frame.Lazy(info, plane => stored.Value.ReadPlane(Stored(plane))).WithIntegers(plane => stored.Value.ReadIntegers(Stored(plane)))
            .WithRows(block.Plain is not null && image.Words("checksum") is null && axes.Letters[^1] == 'X' ? Rows : null);

        bool Named(XElement other) => string.Equals(other.Words("id"), part, StringComparison.OrdinalIgnoreCase);

        int Stored(int plane) => plane / info.Channels * all.Channels + plane % info.Channels;

        float[] Rows(int plane, int first, int count) => stored.Value.ReadRows(Stored(plane), first, count);

        Frame Open()
        {
            block.Verify();
            if (block.Plain is var (stream, start))
                return StoredArray.Read(stream, start, axes, all, samples);
            scratch.Write(0, block.Unpack());
            Buffers.Reclaim(block.Bytes);
            return StoredArray.Read(scratch.Stream, 0, axes, all, samples);
        }
    }

    public override MemoryCost CostOfReading(FrameInfo info) => (info.Source as XisfSource)?.Cost ?? default;

    public override void Close(FrameInfo info) => (info.Source as XisfSource)?.Unpacked.Dispose();

    public override void Check(FrameInfo info, WriteOptions options)
    {
        if (info.Planes != info.Channels || info.Channels is not (1 or 3))
            throw new BadInputException($"XISF takes one grey or colour image, and this has {info.Planes} planes; write FITS or TIFF");
    }

    public override void Write(Frame frame, Stream stream, WriteOptions options) => XisfWriter.Write(frame, stream, options);

    private static XElement[] Images(Stream stream)
    {
        Span<byte> preamble = stackalloc byte[PreambleBytes];
        stream.Position = 0;
        stream.ReadExactly(preamble);
        long length = BinaryPrimitives.ReadUInt32LittleEndian(preamble[Signature.Length..]);
        if (PreambleBytes + length > stream.Length)
            throw Faults.Truncated(stream.Length, PreambleBytes + length);
        if (length > Limits.HeaderBytes)
            throw new BadInputException($"its header passes the limit of {Limits.HeaderBytes >> 20} MB; save it with its data attached");
        var header = new byte[length];
        stream.ReadExactly(header);
        XElement[] images = [.. MetadataXml.Parse(Encoding.UTF8.GetString(header)).Children("Image")];
        return images.Length > 0 ? images : throw new BadInputException("it holds no image, only properties; save the image itself");
    }

    private static ArrayAxes AxesOf(XElement image)
    {
        long[] geometry = Array.ConvertAll((image.Words("geometry") ?? "").Split(':'), XisfBlock.Whole);
        if (geometry.Length is < 2 or > 5)
            throw Faults.Damaged("its geometry is not that of an image");
        string letters = "TZYX"[^(geometry.Length - 1)..];
        long[] lengths = [.. geometry.SkipLast(1).Reverse()];
        (letters, lengths) = geometry.Length == 2 ? ("YX", [1, .. lengths]) : (letters, lengths);
        return string.Equals(image.Words("pixelStorage"), "Normal", StringComparison.OrdinalIgnoreCase) && geometry[^1] > 1
            ? new ArrayAxes(letters + "C", [.. lengths, geometry[^1]])
            : new ArrayAxes("C" + letters, [geometry[^1], .. lengths]);
    }

    private static Samples SamplesOf(XElement image)
    {
        var (kind, bits) = image.Words("sampleFormat") switch
        {
            "UInt8" or "Byte" => (SampleKind.Unsigned, 8),
            "UInt16" or "UShort" => (SampleKind.Unsigned, 16),
            "UInt32" or "UInt" => (SampleKind.Unsigned, 32),
            "UInt64" => (SampleKind.Unsigned, 64),
            "Float32" or "Float" => (SampleKind.Float, 32),
            "Float64" or "Double" => (SampleKind.Float, 64),
            var other => throw new BadInputException($"its samples are {Text.Escape(other ?? "of no type")}; save it as integers or real floats"),
        };
        return new Samples(kind, bits, BigEndian: image.Words("byteOrder") == "big");
    }

    private static FrameInfo Describe(XElement image, FrameInfo size)
    {
        int channels = image.Words("colorSpace") switch
        {
            "RGB" when size.Channels >= 3 => 3,
            "Gray" => 1,
            null => size.Channels,
            var other => throw new BadInputException($"its colours are {Text.Escape(other)} in {size.Channels} channels; save it as grey or RGB"),
        };
        FrameInfo info = Keywords.Read(size.Width, size.Height, [channels], [.. XisfKeywords.Read(image)]);
        XElement? mosaic = image.Child("ColorFilterArray");
        bool addsMosaic = info.Find("BAYERPAT") is null && channels == 1 && mosaic.Words("pattern") is "RGGB" or "GRBG" or "GBRG" or "BGGR";
        return info with
        {
            Channels = channels,
            Slices = size.Slices,
            Frames = size.Frames,
            Title = image.Words("id"),
            RowOrder = "BOTTOM-UP".Equals(info.Find("ROWORDER"), StringComparison.OrdinalIgnoreCase) ? RowOrder.BottomUp : RowOrder.TopDown,
            Metadata = addsMosaic ? [.. info.Metadata, new MetadataEntry("BAYERPAT", mosaic.Words("pattern")!)] : info.Metadata,
        };
    }
}

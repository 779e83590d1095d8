namespace Faint.Formats.Fits;

/// <summary>The file that a frame came from, so that its other units can be written back around the new image.</summary>
internal sealed record FitsSource(Stream Stream, IReadOnlyList<Hdu> Units, Hdu Image);

[Contribution("fits", "FITS images and cubes, uncompressed, with the header and the other extensions kept.")]
internal sealed class FitsFormat : Format
{
    public override IReadOnlyList<string> Extensions => [".fits", ".fit", ".fts"];

    public override bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith("SIMPLE  ="u8) || start.StartsWith<byte>([0x1f, 0x8b]);

    public override Frame Read(Stream stream)
    {
        if (stream.ReadByte() != 'S')
            throw new BadInputException("it is compressed with gzip; unpack it with gunzip");
        List<Hdu> units = Hdu.ReadAll(stream);
        Hdu image = units.Find(unit => unit.IsImage || unit.Find("ZIMAGE") == "T") ?? throw new BadInputException(units[0].Find("GROUPS") == "T"
            ? "it holds random-groups data, not an image; make an image from it first"
            : "it holds no image, only tables or headers; bin its events or columns into an image first");
        if (!image.IsImage)
            throw new BadInputException("its image is tile-compressed; unpack it with funpack");

        long[] axes = image.Axes.Count == 1 ? [image.Axes[0], 1] : [.. image.Axes];
        Limits.CheckSize(axes[0], axes[1], axes[2..].Aggregate(1.0, (product, axis) => product * axis));
        var samples = new Samples(image.Bitpix < 0 ? SampleKind.Float : image.Bitpix == 8 ? SampleKind.Unsigned : SampleKind.Signed, Math.Abs(image.Bitpix), true)
        {
            Scale = image.Number("BSCALE") ?? 1,
            Zero = image.Number("BZERO") ?? 0,
            Blank = long.TryParse(image.Find("BLANK"), out long blank) ? blank : null,
        };
        FrameInfo info = Keywords.Read((int)axes[0], (int)axes[1], Array.ConvertAll(axes[2..], axis => (int)axis), image.Entries);

        // An extension's camera is often described only in the primary header.
        IEnumerable<MetadataEntry> inherited = image == units[0] ? [] : units[0].Entries
            .Where(entry => entry.Key is not ("" or "COMMENT" or "HISTORY") && !Keywords.IsManaged(entry.Key) && info.Find(entry.Key) is null);
        info = info with { Metadata = [.. info.Metadata, .. inherited], IntegerBits = samples.IntegerBits, Source = new FitsSource(stream, units, image) };
        return Frame.Lazy(info, plane => samples.ReadPlane(stream, image.DataStart + plane * axes[0] * axes[1] * samples.Bytes, info.Width, info.Height));
    }

    public override void Write(Frame frame, Stream stream, WriteOptions options) => FitsWriter.Write(frame, stream, options);
}

namespace Faint.Formats.Fits;

/// <summary>The file that a frame came from, so that its other units can be written back around the new image.</summary>
internal sealed record FitsSource(FitsBytes File, IReadOnlyList<Hdu> Units, Hdu Image);

[Contribution("fits", "FITS images and cubes, gzip, bzip2 or tile-compressed too, with the header and the other extensions kept.")]
internal sealed class FitsFormat : SourceFormat
{
    public override IReadOnlyList<string> Extensions => [".fits", ".fit", ".fts", ".fits.gz", ".fit.gz", ".fts.gz"];

    public override IReadOnlyList<string> ReadOnlyExtensions => [".fits.fz", ".fit.fz", ".fz", ".fits.bz2", ".fit.bz2", ".fts.bz2"];

    public override bool KeepsFloats => true;

    public override bool Recognises(ReadOnlySpan<byte> start) =>
        start.StartsWith("SIMPLE"u8) || start.StartsWith<byte>([0x1f, 0x8b]) || Bzip2.Starts(start);

    public override Frame ReadImage(ImageSource source, string? part)
    {
        var file = new FitsBytes(source.Stream);
        try
        {
            List<Hdu> units = Units(file);
            return Read(file, units, part is null ? FirstImage(units) : Named(units, part), new LostDigits(source));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source)
    {
        using var file = new FitsBytes(source.Stream);
        return [.. from unit in Units(file).Index()
                   where unit.Item.IsImage
                   select new ImageEntry($"{unit.Index}", unit.Item.Title, Describe(unit.Item))];
    }

    public override void Close(FrameInfo info) => (info.Source as FitsSource)?.File.Dispose();

    public override MemoryCost CostOfReading(FrameInfo info) =>
        info.Source is FitsSource { Image.IsTiled: true } source ? TiledImage.Cost(source.Image) : default;

    public override int CountImages(Stream stream)
    {
        using var file = new FitsBytes(stream);
        return Hdu.ReadAll(file).Count(unit => unit.IsImage);
    }

    public override int CountImages(FrameInfo info) =>
        info.Source is FitsSource { File.Stream.CanRead: true } source ? source.Units.Count(unit => unit.IsImage) : 1;

    public override void Write(Frame frame, Stream stream, WriteOptions options)
    {
        using Stream? packer = options.Extension.EndsWith(".gz", StringComparison.Ordinal)
            ? new BufferedStream(
                new System.IO.Compression.GZipStream(stream, System.IO.Compression.CompressionLevel.Fastest, leaveOpen: true), 1 << 16)
            : null;
        FitsWriter.Write(frame, packer ?? stream, options);
    }

    private static List<Hdu> Units(FitsBytes file) => file.Read(0, 6)?.AsSpan().SequenceEqual("SIMPLE"u8) == true
        ? Hdu.ReadAll(file)
        : throw new BadInputException($"it is a {file.Packer} file that does not hold FITS, or is truncated; unpack it with {file.Packer} -d");

    private static Hdu FirstImage(List<Hdu> units) => units.Find(unit => unit.IsImage) ?? throw new BadInputException(
        units[0].Find("GROUPS") == "T"
            ? "it holds random-groups data, not an image; make an image from it first"
            : "it holds no image, only tables or headers; bin its events or columns into an image first");

    private static Hdu Named(List<Hdu> units, string part)
    {
        string[] words = part.Split(',', StringSplitOptions.TrimEntries);
        Hdu? named = int.TryParse(part, out int number) ? units.ElementAtOrDefault(number) : units.Find(unit =>
            words[0].Equals(unit.Name, StringComparison.OrdinalIgnoreCase) && words[1..].All(version => version == (unit.Find("EXTVER") ?? "1")));
        IEnumerable<string> images = units.Index().Where(unit => unit.Item.IsImage).Take(12)
            .Select(unit => $"[{unit.Index}] {unit.Item.Name}".TrimEnd());
        return named?.IsImage == true
            ? named
            : throw new BadInputException($"it has no image [{part}]; its images are {string.Join(", ", images.DefaultIfEmpty("none"))}");
    }

    private static long[] AxesOf(Hdu image) => image.ImageAxes is [long only] ? [only, 1] : [.. image.ImageAxes];

    private static FrameInfo Describe(Hdu image)
    {
        long[] axes = AxesOf(image);
        Limits.CheckSize(axes[0], axes[1], axes[2..].Aggregate(1.0, (product, axis) => product * axis));
        IReadOnlyList<MetadataEntry> entries = image.IsTiled ? Keywords.WithoutTable(image.Entries) : image.Entries;
        return Keywords.Read((int)axes[0], (int)axes[1], Array.ConvertAll(axes[2..], axis => (int)axis), entries);
    }

    private static Frame Read(FitsBytes file, List<Hdu> units, Hdu image, LostDigits losses)
    {
        FrameInfo info = Describe(image);
        long[] axes = AxesOf(image);
        int bitpix = image.ImageBitpix;
        var samples = new Samples(bitpix < 0 ? SampleKind.Float : bitpix == 8 ? SampleKind.Unsigned : SampleKind.Signed, Math.Abs(bitpix), true)
        {
            // Some cameras write a scale of 0 for none.
            Scale = image.Number("BSCALE") is double scale and not 0 ? scale : 1,
            Zero = image.Number("BZERO") ?? 0,
            Blank = long.TryParse(image.Find("BLANK"), out long blank) ? blank : (long?)Text.Number(image.Find("BLANK")),
            Losses = losses,
        };
        info = info with
        {
            Metadata = image == units[0] ? info.Metadata : Inheritance.Join(info.Metadata, units[0]),
            IntegerBits = samples.IntegerBits,
            Source = new FitsSource(file, units, image)
        };

        // A caller may open a file anew for each band of rows, and a packed one would be unpacked each time.
        if (image.IsTiled)
        {
            var tiles = new TiledImage(file, image, axes, samples);
            return WideIntegers.Read(info, samples, stored => (stored == samples ? tiles : new TiledImage(file, image, axes, stored)).ReadPlane)
                .WithRows(tiles.HasRows && !file.IsPacked ? tiles.ReadRows : null);
        }

        return WideIntegers.Read(info, samples, stored => plane => Rows(stored, plane, 0, info.Height))
            .WithRows(file.IsPacked ? null : (plane, first, count) => Rows(samples, plane, first, count));

        float[] Rows(Samples stored, int plane, int first, int count) =>
            stored.ReadPlane(file.Stream, image.DataStart + (plane * axes[1] + first) * axes[0] * samples.Bytes, info.Width, count);
    }
}

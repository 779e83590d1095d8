using Faint.Formats.Tiff;

namespace Faint.Formats.NdTiff;

[Contribution("ndtiff", "Micro-Manager's NDTiff 2 and 3, by its folder or by one of its files. Read only.")]
internal sealed class NdTiffFormat : SourceFormat
{
    // Where a pyramid, and every data set of version 2, has its full-sized planes.
    private const string FullSize = "Full resolution/";

    public override bool SpansFiles => true;

    /// <summary>Whether a TIFF's header is followed by the number 483729.</summary>
    public static bool HasMark(ReadOnlySpan<byte> start) =>
        TiffDirectory.Starts(start) && start.Length >= 12 && start[8..12] is [0x91, 0x61, 0x07, 0] or [0, 0x07, 0x61, 0x91];

    public override Recognition Recognise(ImageSource source) =>
        (source.IsFolder || source.Name == NdTiffIndex.Name || HasMark(source.Start)) && source.Has(FolderOf(source) + NdTiffIndex.Name)
            ? Recognition.Special
            : Recognition.None;

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) =>
        [.. NdTiffImage.Of(Index(source)).Select((image, number) => new ImageEntry($"{number}", image.Size.Title ?? "", image.Size))];

    public override Frame ReadImage(ImageSource source, string? part)
    {
        List<NdTiffEntry> entries = Index(source);
        List<NdTiffImage> images = NdTiffImage.Of(entries);
        if (!int.TryParse(part ?? "0", out int number) || images.ElementAtOrDefault(number) is not NdTiffImage image)
            throw new BadInputException($"it has no image [{part}]; give a number from 0 to {images.Count - 1}");
        Dictionary<string, SourceFile?> found = Files(source, entries);
        Dictionary<string, SourceFile> files = image.Entries.Select(entry => entry.File).Distinct().ToDictionary(name => name, name =>
            found[name] ?? throw new BadInputException($"its {NdTiffIndex.Name} lists {name}, which is missing; copy the whole folder"));
        foreach (NdTiffEntry entry in image.Entries)
        {
            long end = entry.Pixels + image.Plane.RowBytes * image.Plane.Height;
            if (end > files[entry.File].Length)
                throw Faults.Damaged($"{entry.File} has {files[entry.File].Length} of {end} bytes");
        }

        return Frame.Lazy(MicroManagerMetadata.Describe(image, files, source), index => Rows(index, 0, image.Plane.Height)).WithRows(Rows);

        float[] Rows(int index, int first, int count) => image.Find(index) is NdTiffEntry entry
            ? ReadRows(files[entry.File], entry, index % image.Plane.Samples, first, count)
            : [.. Enumerable.Repeat(float.NaN, image.Plane.Width * count)];
    }

    private static string FolderOf(ImageSource source) => source.IsFolder && !source.Has(NdTiffIndex.Name) ? FullSize : "";

    private static List<NdTiffEntry> Index(ImageSource source)
    {
        using Stream stream = source.Find(FolderOf(source) + NdTiffIndex.Name)?.Open()
            ?? throw new BadInputException($"it has no {NdTiffIndex.Name}; copy the whole folder");
        return NdTiffIndex.Read(stream);
    }

    // A TIFF that was renamed takes the place of the one file that is missing.
    private static Dictionary<string, SourceFile?> Files(ImageSource source, List<NdTiffEntry> entries)
    {
        string folder = FolderOf(source);
        Dictionary<string, SourceFile?> files =
            entries.DistinctBy(entry => entry.File).ToDictionary(entry => entry.File, entry => source.Find(folder + entry.File));
        if (!HasMark(source.Start) || files.ContainsKey(source.Name))
            return files;
        if (files.Keys.Where(name => files[name] is null).ToArray() is not [string missing])
            throw new BadInputException($"the {NdTiffIndex.Name} beside it does not list it; put it back with its own index, under its first name");
        files[missing] = source.Find(source.Name);
        return files;
    }

    private static float[] ReadRows(SourceFile file, NdTiffEntry entry, int sample, int first, int count)
    {
        NdTiffPlane plane = entry.Plane;
        using Stream stream = file.Open();
        var samples = new Samples(SampleKind.Unsigned, plane.Bits, BigEndian: stream.ReadByte() == 'M');
        var band = new float[plane.Width * count];
        var row = new byte[plane.RowBytes];
        stream.Position = entry.Pixels + first * plane.RowBytes;
        for (int y = 0; y < count; y++)
        {
            stream.ReadExactly(row);
            samples.Decode(row.AsSpan(sample), band.AsSpan(y * plane.Width, plane.Width), plane.Samples);
        }

        return band;
    }
}

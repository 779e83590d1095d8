namespace Faint.Formats.Zarr;

/// <summary>What reading a frame's array takes.</summary>
internal sealed record ZarrSource(MemoryCost Cost);

[Contribution("zarr", "OME-Zarr 0.4 and 0.5, with shards, series and plates, and bare Zarr arrays. Written as 0.4.")]
internal sealed class ZarrFormat : SourceFormat
{
    public override IReadOnlyList<string> Extensions => [".ome.zarr", ".zarr"];

    public override bool KeepsFloats => true;

    public override bool WritesFolder => true;

    public override Recognition Recognise(ImageSource source) =>
        source.IsFolder && new ZarrNode(source, "").Exists ? Recognition.Signature : Recognition.None;

    public override Frame ReadImage(ImageSource source, string? part)
    {
        List<OmeZarrImage> images = OmeZarrImage.All(source);
        OmeZarrImage? image = int.TryParse(part ?? "0", out int number)
            ? images.ElementAtOrDefault(number) : images.Find(other => other.Title == part);
        return image?.Read() ?? throw new BadInputException($"it has no image [{part}]; give a number from 0 to {images.Count - 1}");
    }

    public override IReadOnlyList<ImageEntry> ListImages(ImageSource source) =>
        [.. OmeZarrImage.All(source).Select((image, number) => new ImageEntry($"{number}", image.Title, image.Size))];

    public override MemoryCost CostOfReading(FrameInfo info) => (info.Source as ZarrSource)?.Cost ?? default;

    public override void WriteFolder(Frame frame, Func<string, Stream> create, WriteOptions options) => ZarrWriter.Write(frame, create, options);

    public override string? FindExtra(ImageSource folder)
    {
        var root = new ZarrNode(folder, "");
        string[] levels = [.. root.Ome.Member("multiscales").Items().Take(1).SelectMany(image => image.Member("datasets").Items())
            .Select(dataset => dataset.Member("path").Words() + "/")];
        string[] own = levels.Length == 0 ? [] : [.. levels, ZarrNode.Third, ZarrNode.Group, ZarrNode.Attributes];
        return folder.List().Except(own).FirstOrDefault() ?? levels.Select(level => Stranger(folder, level)).FirstOrDefault(name => name is not null);
    }

    // Inside an array, all is metadata or is named by its place in the grid.
    private static string? Stranger(ImageSource folder, string path) => folder.List(path).Select(name =>
        name is ZarrNode.Third or ZarrNode.Array or ZarrNode.Attributes ? null
        : !name.All(letter => letter is 'c' or '.' or '/' || char.IsAsciiDigit(letter)) || path.Length > 100 ? path + name
        : name.EndsWith('/') ? Stranger(folder, path + name)
        : null).FirstOrDefault(name => name is not null);
}

using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>
/// The images of an OME-TIFF, and the files that hold their planes. The OME-XML may be in every file, in one that the others point to,
/// or in a companion file with no pixels.
/// </summary>
internal sealed class OmeSet
{
    private readonly ImageSource source;
    private readonly XElement[] images;
    private readonly string master;
    private readonly string? own;

    private OmeSet(ImageSource source, XElement root, string master, string? ownUuid)
    {
        this.source = source;
        this.master = master;
        images = [.. root.Children("Image").Where(image => image.Child("Pixels") is not null)];
        if (images.Length == 0)
            throw Faults.Damaged($"the OME-XML in {master} describes no image");
        own = TiffDirectory.Starts(source.Start) ? FindOwnName(ownUuid) : null;
    }

    /// <summary>Null if the description is not OME-XML, or leaves all to a file that is missing.</summary>
    public static OmeSet? Of(string? description, ImageSource source)
    {
        XElement? root = OmeXml.Parse(description);
        string? uuid = root.Words("UUID")?.Trim();
        if (root.Children("Image").Any(image => image.Child("Pixels") is not null))
            return new OmeSet(source, root!, source.Name, uuid);
        if (root.Child("BinaryOnly").Words("MetadataFile") is not string name)
            return null;
        if (source.Find(name) is not SourceFile file)
        {
            source.Warn($"its axes and sizes are in {name}, which is missing, so only its own pages are read; copy the whole set into one folder");
            return null;
        }

        using Stream stream = file.Open();
        return new OmeSet(source, Metadata(stream, name), name, uuid);
    }

    public static OmeSet OfCompanion(ImageSource source) => new(source, Metadata(source.Stream, source.Name), source.Name, null);

    /// <summary>The first image with a plane in the file that was opened comes first. One with none of its files at hand is left out.</summary>
    public IReadOnlyList<TiffImage> Images()
    {
        int first = Math.Max(Array.FindIndex(images, image => Runs(image).Any(run => NameOf(run) == own)), 0);
        return [.. from image in images.Index()
                   where image.Index == first || Runs(image.Item).Select(NameOf).Any(name => name == own || source.Has(name))
                   orderby image.Index != first
                   select new TiffImage(image.Index, image.Item.Words("Name") ?? "", () => Size(image.Item), () => Open(image.Item))];
    }

    private static XElement Metadata(Stream stream, string name)
    {
        string? text;
        if (TiffDirectory.Starts(ImageSource.Of(stream).Start))
        {
            text = InFile(name, () => TiffDirectory.First(stream).Words(TiffTag.IMAGEDESCRIPTION));
        }
        else
        {
            if (stream.Length > Limits.HeaderBytes)
                throw new BadInputException($"{name} passes the limit of {Limits.HeaderBytes >> 20} MB; export the set in smaller parts");
            using var reader = new StreamReader(stream, leaveOpen: true);
            text = reader.ReadToEnd();
        }

        return OmeXml.Parse(text) ?? throw Faults.Damaged($"{name} holds no OME-XML");
    }

    // The user must hear which file of the set is at fault.
    private static T InFile<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (BadInputException fault)
        {
            throw new BadInputException($"{name}, of its set: {fault.Message}", fault);
        }
    }

    // An image with no TiffData has all the pages of the file in order.
    private static IEnumerable<XElement?> Runs(XElement image) =>
        image.Child("Pixels").Children("TiffData").Where(run => run.Count("PlaneCount") != 0).DefaultIfEmpty();

    private static string? UuidOf(XElement? run) => run.Child("UUID")?.Value.Trim();

    private static FrameInfo Size(XElement image)
    {
        XElement? pixels = image.Child("Pixels");
        return OmePages.OrderOf(pixels, 1).Describe(new FrameInfo(pixels.Count("SizeX") ?? 1, pixels.Count("SizeY") ?? 1));
    }

    private string NameOf(XElement? run) => run.Child("UUID").Words("FileName") ?? UuidOf(run) ?? master;

    // What the XML calls the file that was opened, which may have been renamed since.
    private string FindOwnName(string? uuid)
    {
        XElement?[] runs = [.. images.SelectMany(Runs)];
        string[] names = [.. runs.Select(NameOf).Distinct()];
        if (names.Contains(source.Name))
            return source.Name;
        if (uuid is not null && Array.Find(runs, run => UuidOf(run) == uuid) is XElement same)
            return NameOf(same);
        if (master == source.Name)
        {
            string[] missing = names.Length == 1 ? names : [.. names.Where(name => !source.Has(name))];
            if (missing is [string only])
                return only;
            if (Array.TrueForAll(images, image => Runs(image).DistinctBy(NameOf).Count() == 1))
            {
                string guess = missing.FirstOrDefault() ?? names[0];
                source.Warn($"its OME-XML does not know its name, so its title and stage position are taken as those of {guess}; rename it back");
                return guess;
            }
        }

        throw new BadInputException($"it is one file of a set whose OME-XML names only others, such as {names[0]}; give it back its first name");
    }

    private TiffSeries Open(XElement image)
    {
        OmePages? pages = null;
        foreach (IGrouping<string, XElement?> runs in Runs(image).GroupBy(NameOf))
        {
            SourceFile? file = runs.Key == own ? null : source.Find(runs.Key) ?? throw new BadInputException(
                $"its planes are spread over several files, and {runs.Key} is missing; copy the whole set into one folder");
            using Stream? sibling = file?.Open();
            pages = sibling is null ? Add(source.Stream) : InFile(runs.Key, () => Add(sibling));

            OmePages Add(Stream stream)
            {
                var first = TiffDirectory.First(stream);
                string? uuid = sibling is null ? null : OmeXml.OwnUuid(first.FirstWords(TiffTag.IMAGEDESCRIPTION));
                if (uuid is not null && UuidOf(runs.First()) is { Length: > 0 } listed && uuid != listed)
                    source.Warn("some of its files have other UUIDs than its OME-XML lists; check that they are all of one acquisition");
                return (pages ?? new OmePages(image, first, runs.First())).Add(first, file, runs);
            }
        }

        return pages!.ToSeries(isOnlyImage: images.Length == 1);
    }
}

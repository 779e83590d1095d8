using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using Faint.Formats.Tiff;

namespace Faint.Formats.Zarr;

/// <summary>One image of an OME-Zarr, at full resolution, or a bare array.</summary>
/// <param name="Node">Its group.</param>
/// <param name="Described">Its element in the OME-XML that bioformats2raw leaves, if there is one.</param>
internal sealed record OmeZarrImage(ZarrNode Node, XElement? Described)
{
    public const string NotesKey = "faint", UsualAxes = "TCZYX";

    // Chunks of a few pixels each would take hours to look for.
    private const double MostChunksInAPlane = 1e6;

    public string Title => Described.Words("Name") ?? (Node.Path.Length > 0 ? Node.Path.TrimEnd('/') : Multiscale.Member("name").Words() ?? "");

    public FrameInfo Size => Axes(Array()).Describe();

    private JsonElement Multiscale => Node.Ome.Member("multiscales").Items().FirstOrDefault();

    private JsonElement Dataset => Multiscale.Member("datasets").Items().FirstOrDefault();

    /// <summary>The images of a plate, a well, a series or a lone group.</summary>
    public static List<OmeZarrImage> All(ImageSource source)
    {
        var root = new ZarrNode(source, "");
        ZarrNode series = root.Child("OME");
        JsonElement ome = root.Ome;
        IEnumerable<ZarrNode> nodes =
            ome.Member("plate").Member("wells").Items().Select(well => root.Child(well.Member("path").Words())).Prepend(root)
            .SelectMany(well => well.Ome.Member("well").Member("images").Items().Select(field => well.Child(field.Member("path").Words())))
            .Take((int)Limits.Planes);
        if (ome.Member("multiscales").Items().Any() || root.ArrayMetadata.ValueKind == JsonValueKind.Object)
            nodes = [root];
        else if (series.Ome.Member("series").Items().Any())
            nodes = series.Ome.Member("series").Items().Select(path => root.Child(path.Words()));
        else if (!nodes.Any())
            nodes = Enumerable.Range(0, int.MaxValue).Select(number => root.Child($"{number}")).TakeWhile(node => node.Exists);

        ZarrNode[] found = [.. nodes];
        XElement[] described = [.. OmeXml.Parse(series.ReadText("METADATA.ome.xml")).Children("Image")];
        return found.Length > 0
            ? [.. found.Select((node, i) => new OmeZarrImage(node, described.Length == found.Length ? described[i] : null))]
            : throw new BadInputException("it is a Zarr group with no OME image; name the folder of the array inside it");
    }

    public Frame Read()
    {
        ZarrArray array = Array();
        ArrayAxes axes = Axes(array);
        FrameInfo size = axes.Describe(), info = Described is null ? size : OmeImage.Describe(Described, size, 1);
        if ("XY".Select(letter => (double)axes.Length(letter) / array.Chunk[axes.Letters.IndexOf(letter, StringComparison.Ordinal)])
            .Aggregate((a, b) => a * b) > MostChunksInAPlane)
        {
            throw new BadInputException("each of its planes has over a million chunks; write it again with larger ones");
        }

        if (!Multiscale.Member("axes").Items().Any() && axes.Letters.Length > 2)
            Node.Source.Inform($"the axes of its array are taken as {axes.Letters}; to name others, give --axes");
        info = WithChannels(info) with
        {
            Title = info.Title ?? Multiscale.Member("name").Words(),
            PixelSize = Spacing(axes.Letters) ?? info.PixelSize,
            IntegerBits = array.Samples.IntegerBits,
            Source = new ZarrSource(ZarrPlanes.Cost(array, axes.Letters, size)),
        };
        if (Node.OwnAttributes.Member(NotesKey) is { ValueKind: JsonValueKind.Object } own
            && FrameNotes.Parse(own.GetRawText(), array.Shape, Node.Source) is { } notes)
        {
            info = notes.Apply(info with { ChannelDetails = [] });
        }

        return WideIntegers.Read(
            info, array.Samples with { Losses = new LostDigits(Node.Source) }, stored => new ZarrPlanes(array, axes.Letters, size, stored).Read);
    }

    private static Rgb? Colour(string? hex) => hex?.TrimStart('#') is { Length: 6 } digits
        && int.TryParse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int rgb)
        ? new Rgb((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb)
        : null;

    private ZarrArray Array() => new(Dataset.Member("path").Words() is string path ? Node.Child(path) : Node);

    private ArrayAxes Axes(ZarrArray array)
    {
        int rank = array.Shape.Length;
        if (Multiscale.Member("coordinateSystems").Items().Any())
            throw new BadInputException("it is an OME-Zarr later than version 0.5, which faint does not read; write it as 0.5 or 0.4");
        JsonElement[] named = [.. Multiscale.Member("axes").Items()];
        string letters = string.Concat((named.Length > 0 ? named : Node.ArrayMetadata.Member("dimension_names").Items()).Select(Letter));
        bool isKnown =
            letters.Length == rank && letters.Distinct().Count(UsualAxes.Contains) == rank && letters.Contains('X') && letters.Contains('Y');
        if (!isKnown && (named.Length > 0 || rank is < 2 or > 5))
            throw new BadInputException($"its {rank} axes are not x and y with any of z, channel and time; save it with those alone");
        return new ArrayAxes(isKnown ? letters : UsualAxes[^rank..], array.Shape);

        static char Letter(JsonElement axis) => (axis.Member("type").Words(), axis.Words() ?? axis.Member("name").Words()) switch
        {
            ("time", _) => 'T',
            ("channel", _) => 'C',
            (_, [char letter]) => char.ToUpperInvariant(letter),
            _ => '?',
        };
    }

    private FrameInfo WithChannels(FrameInfo info)
    {
        JsonElement[] channels = [.. Node.Ome.Member("omero").Member("channels").Items()];
        if (channels.Length != info.Channels)
            return info;
        string[] names = [.. channels.Select(channel => channel.Member("label").Words() ?? "")];
        return info.WithChannels((own, number) => own with
        {
            Colour = Colour(channels[number].Member("color").Words()) ?? own.Colour,
            Range = channels[number].Member("window") is var window && (window.Member("start").Number(), window.Member("end").Number())
                is (double low, double high) && low < high ? new DisplayRange(low, high) : null,
        }) with
        {
            ChannelNames = names.Any(name => name.Length > 0) ? names : info.ChannelNames,
        };
    }

    private PixelSize? Spacing(string letters)
    {
        double? interval = Unit('T') is string unit ? Scale('T') * Units.Seconds(Symbol(unit)) : null, x = Length('X');
        return x is null && interval is null ? null
            : new PixelSize(x ?? 1, Length('Y') ?? x ?? 1, x is null ? "pixel" : "um") { Z = Length('Z'), Interval = interval };

        double? Length(char letter) => Unit(letter) is string unit ? Scale(letter) * Units.Micrometres(Symbol(unit)) : null;

        string? Unit(char letter) => Along(Multiscale.Member("axes"), letter).Member("unit").Words();

        double? Scale(char letter) => new[] { Dataset, Multiscale }.SelectMany(level => level.Member("coordinateTransformations").Items())
            .Aggregate(1.0, (product, step) => product * (Along(step.Member("scale"), letter).Number() ?? 1)) is > 0 and < 1e30 and var scale
            ? scale
            : null;

        JsonElement Along(JsonElement list, char letter) => list.Items().ElementAtOrDefault(letters.IndexOf(letter, StringComparison.Ordinal));
    }

    private static string Symbol(string unit) => unit switch
    {
        "angstrom" => "Å",
        "minute" => "min",
        "day" => "d",
        _ => new[] { ("pico", "p"), ("nano", "n"), ("micro", "u"), ("milli", "m"), ("centi", "c"), ("meter", "m"), ("metre", "m"), ("second", "s") }
            .Aggregate(unit == "micron" ? "um" : unit, (text, word) => text.Replace(word.Item1, word.Item2, StringComparison.Ordinal)),
    };
}

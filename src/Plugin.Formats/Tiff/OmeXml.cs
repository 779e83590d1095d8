using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Faint.Formats.Tiff;

/// <summary>The description of an OME-TIFF: its images, their axes, pages, channels and optics.</summary>
internal sealed class OmeXml
{
    private const int MostDepth = 64;
    private static readonly XNamespace Schema = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
    private readonly XElement root, image, pixels;

    private OmeXml(XElement root, XElement image, XElement pixels) => (this.root, this.image, this.pixels) = (root, image, pixels);

    /// <summary>The page that the image starts on.</summary>
    public int FirstPage => Count(Children(pixels, "TiffData").FirstOrDefault(IsHere), "IFD", 0);

    /// <summary>The images of a description; none if it is not OME-XML, or leaves them to a companion file.</summary>
    public static List<OmeXml> Parse(string? text)
    {
        if (text?.TrimStart('\uFEFF', ' ', '\n', '\r', '\t') is not ['<', ..] xml || !xml.Contains("OME", StringComparison.Ordinal)
            || !xml.Contains("Pixels", StringComparison.Ordinal))
        {
            return [];
        }

        // With no DTD there are no entities to resolve.
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CheckCharacters = false };
        try
        {
            using (var scan = XmlReader.Create(new StringReader(xml), settings))
            {
                while (scan.Read())
                    _ = scan.Depth <= MostDepth ? 0 : throw new XmlException("It is nested too deeply.");
            }

            using var reader = XmlReader.Create(new StringReader(xml), settings);
            XElement root = XElement.Load(reader);
            return [.. from image in Children(root, "Image") from pixels in Children(image, "Pixels") select new OmeXml(root, image, pixels)];
        }
        catch (XmlException fault)
        {
            string cause = xml.Contains("<!DOCTYPE", StringComparison.Ordinal)
                ? "has a DTD, and entities are never resolved"
                : $"is damaged at line {fault.LineNumber}";
            throw new BadInputException($"its OME-XML {cause}; export it again from its source", fault);
        }
    }

    public static string Format(FrameInfo info, TiffPage page)
    {
        PixelSize? size = info.PixelSize?.Unit == "um" ? info.PixelSize : null;
        XElement pixels = Element(
            "Pixels", ("ID", "Pixels:0"), ("DimensionOrder", "XYCZT"), ("Type", page.Samples.Bits == 32 ? "float" : $"uint{page.Samples.Bits}"),
            ("SizeX", info.Width), ("SizeY", info.Height), ("SizeZ", info.Slices), ("SizeC", info.Channels), ("SizeT", info.Frames),
            ("PhysicalSizeX", size?.X), ("PhysicalSizeY", size?.Y), ("PhysicalSizeZ", size?.Z), ("TimeIncrement", info.PixelSize?.Interval));
        pixels.Add(Enumerable.Range(0, info.Channels / page.SamplesPerPixel).Select(channel => Element(
            "Channel", ("ID", $"Channel:0:{channel}"), ("SamplesPerPixel", page.SamplesPerPixel),
            ("Name", info.ChannelNames.ElementAtOrDefault(channel) is string name ? string.Concat(name.Where(XmlConvert.IsXmlChar)) : null))));
        pixels.Add(Element("TiffData", ("IFD", 0), ("PlaneCount", info.Planes / page.SamplesPerPixel)));
        var notes = new XElement(Schema + "Description", string.Join('\n', Notes.Of(info).Select(note => $"{note.Key}={note.Value}")));

        // As ASCII, so that other letters become character references.
        using var bytes = new MemoryStream();
        using (var writer = XmlWriter.Create(
            bytes, new XmlWriterSettings { Encoding = Encoding.ASCII, OmitXmlDeclaration = true, NewLineChars = "\n" }))
            new XElement(Schema + "OME", new XElement(Schema + "Image", new XAttribute("ID", "Image:0"), notes, pixels)).Save(writer);
        return """<?xml version="1.0" encoding="UTF-8"?>""" + Encoding.ASCII.GetString(bytes.ToArray());

        static XElement Element(string name, params (string Name, object? Value)[] attributes) =>
            new(Schema + name, attributes.Where(item => item.Value is not null).Select(item => new XAttribute(item.Name, item.Value!)));
    }

    /// <summary>Takes the description of one page, and the positions of all the file's pages.</summary>
    public TiffSeries Apply(FrameInfo page, IReadOnlyList<long> pages)
    {
        int samples = page.Channels;
        var sizes = new Dictionary<char, int>
        {
            ['C'] = Math.Max(Count(pixels, "SizeC", 1) / samples, 1),
            ['Z'] = Count(pixels, "SizeZ", 1),
            ['T'] = Count(pixels, "SizeT", 1),
        };
        Limits.CheckSize(page.Width, page.Height, sizes.Values.Aggregate((double)samples, (product, size) => product * size));
        string order = (string?)pixels.Attribute("DimensionOrder") is ['X', 'Y', .. var rest] && rest.Order().SequenceEqual("CTZ") ? rest : "ZCT";
        var places = new long[sizes['C'] * sizes['Z'] * sizes['T']];
        XElement?[] runs = [.. Children(pixels, "TiffData").DefaultIfEmpty()];
        if (!Array.TrueForAll(runs, IsHere))
            throw new BadInputException("its planes are spread over several files; export the set as one OME-TIFF");
        long work = 0;
        foreach (XElement? run in runs)
        {
            long start = Stored(axis => Count(run, $"First{axis}", 0)), first = Count(run, "IFD", 0);
            int count = Count(run, "PlaneCount", Count(run, "NumPlanes", run?.Attribute("IFD") is null ? pages.Count : 1));
            for (long i = 0; i < count && start + i is >= 0 and var at && at < places.Length && work++ < 4 * Limits.Planes; i++)
                places[at] = first + i < pages.Count
                    ? pages[(int)(first + i)]
                    : throw Faults.Damaged($"its OME-XML lists more than its {pages.Count} pages");
        }

        return new TiffSeries(Describe(page with { Channels = sizes['C'] * samples, Slices = sizes['Z'], Frames = sizes['T'] }), index =>
        {
            var (whole, channel) = Math.DivRem(index / samples, sizes['C']);
            long place = places[Stored(axis => axis == 'C' ? channel : axis == 'Z' ? whole % sizes['Z'] : whole / sizes['Z'])];
            return place == 0 ? null : new PlanePlace(place, index % samples);
        });

        long Stored(Func<char, int> along) => order.Reverse().Aggregate(0L, (index, axis) => index * sizes[axis] + along(axis));
    }

    private static IEnumerable<XElement> Children(XElement parent, string name) => parent.Elements().Where(child => child.Name.LocalName == name);

    private static int Count(XElement? element, string name, int absent) => (string?)element?.Attribute(name) is not string text ? absent
        : int.TryParse(text, out int count) && count >= 0 ? count
        : throw Faults.Damaged($"its OME-XML has a {name} that is no count");

    private static double? Positive(XElement? element, string name) =>
        Text.Number((string?)element?.Attribute(name)) is > 0 and var value ? value : null;

    private static double? Length(XElement? element, string name, string usual) =>
        Positive(element, name) * Units.Micrometres((string?)element?.Attribute(name + "Unit") ?? usual);

    // A file may have been renamed, so its own planes are known by their UUID or, without one, by being all in one file.
    private bool IsHere(XElement? run)
    {
        if (run is null || Children(run, "UUID").FirstOrDefault()?.Value.Trim() is not string uuid)
            return true;
        return uuid == (
            (string?)root.Attribute("UUID") ?? Children(pixels, "TiffData").SelectMany(other => Children(other, "UUID")).First().Value.Trim());
    }

    private FrameInfo Describe(FrameInfo info)
    {
        XElement[] channels = [.. Children(pixels, "Channel")];
        XElement? settings = Children(image, "ObjectiveSettings").FirstOrDefault();
        XElement? objective = root.Descendants().Where(item => item.Name.LocalName == "Objective")
            .FirstOrDefault(item => settings is null || (string?)item.Attribute("ID") == (string?)settings.Attribute("ID"));
        double? x = Length(pixels, "PhysicalSizeX", "um");
        double? interval = Positive(pixels, "TimeIncrement") * Units.Seconds((string?)pixels.Attribute("TimeIncrementUnit"));
        double[] wavelengths = [.. channels.Select(channel => Length(channel, "EmissionWavelength", "nm") * 1000).OfType<double>()];
        double[] excitations = [.. channels.Select(channel => Length(channel, "ExcitationWavelength", "nm") * 1000).OfType<double>()];
        var optics = new Optics
        {
            Aperture = Positive(objective, "LensNA"),
            ImmersionIndex = Positive(settings, "RefractiveIndex")
                ?? (string?)objective?.Attribute("Immersion") switch
                {
                    "Oil" => 1.518,
                    "Glycerol" => 1.47,
                    "Water" or "WaterDipping" => 1.333,
                    "Air" => 1,
                    _ => null
                },
            Wavelengths = wavelengths.Length == info.Channels ? wavelengths : [],
            Excitations = excitations.Length == info.Channels ? excitations : [],
            Mode = channels.Select(channel => (string?)channel.Attribute("AcquisitionMode")).FirstOrDefault(mode => mode is not null),
            IsConfocal = channels.Any(
                channel => ((string?)channel.Attribute("AcquisitionMode"))?.Contains("Confocal", StringComparison.Ordinal) == true),
        };
        return Notes.Apply(
            info with
            {
                IsColour = info is { IsColour: true, Channels: 3 },
                PixelSize = x is null && interval is null ? info.PixelSize
                    : new PixelSize(x ?? 1, Length(pixels, "PhysicalSizeY", "um") ?? x ?? 1, x is null ? "pixel" : "um")
                    {
                        Z = Length(pixels, "PhysicalSizeZ", "um"),
                        Interval = interval,
                    },
                ChannelNames = channels.Length == info.Channels && channels.Any(channel => channel.Attribute("Name") is not null)
                    ? [.. channels.Select(channel => (string?)channel.Attribute("Name") ?? "")]
                    : [],
                Optics = optics is { Aperture: null, Wavelengths: [], Excitations: [], Mode: null } ? null : optics,
            },
            Text.Pairs(Children(image, "Description").FirstOrDefault()?.Value ?? "").GetValueOrDefault);
    }
}

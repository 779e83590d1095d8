using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Faint.Formats.Tiff;

/// <summary>Writes the OME-XML of one image, in the schema of 2016. Its Description holds the user's text, and then our notes.</summary>
internal static partial class OmeWriter
{
    private const string Micrometre = "µm", InstrumentId = "Instrument:0", ObjectiveId = "Objective:0:0";
    private static readonly XNamespace Schema = "http://www.openmicroscopy.org/Schemas/OME/2016-06";

    public static string Format(FrameInfo info, TiffPage page)
    {
        Optics? optics = info.Optics;
        bool hasObjective = optics is not (null or { Aperture: null, Magnification: null, Objective: null, ImmersionIndex: null });
        IEnumerable<string> notes = TiffNotes.Of(info).Select(note => $"{note.Key}={note.Value}");
        XElement objective = Element(
            "Objective", ("ID", ObjectiveId), ("Model", optics?.Objective), ("LensNA", optics?.Aperture),
            ("NominalMagnification", optics?.Magnification));
        XElement instrument = Element("Instrument", ("ID", InstrumentId)), image = Element("Image", ("ID", "Image:0"), ("Name", info.Title));
        instrument.Add(objective);
        image.Add(
            info.Acquired is DateTime acquired ? new XElement(Schema + "AcquisitionDate", acquired) : null,
            new XElement(Schema + "Description", string.Join('\n', info.Description is string text ? notes.Prepend(AsDescription(text)) : notes)),
            hasObjective ? Element("InstrumentRef", ("ID", InstrumentId)) : null,
            hasObjective ? Element("ObjectiveSettings", ("ID", ObjectiveId), ("RefractiveIndex", optics!.ImmersionIndex)) : null,
            info.Position is null ? null : Element("StageLabel", [("Name", info.Title ?? ""), .. Stage(info.Position, "")]),
            Pixels(info, page));

        // As ASCII, so that other letters become character references.
        using var bytes = new MemoryStream();
        using (var writer = XmlWriter.Create(
            bytes, new XmlWriterSettings { Encoding = Encoding.ASCII, OmitXmlDeclaration = true, NewLineChars = "\n" }))
            new XElement(Schema + "OME", hasObjective ? instrument : null, image).Save(writer);
        return """<?xml version="1.0" encoding="UTF-8"?>""" + Encoding.ASCII.GetString(bytes.ToArray());
    }

    /// <summary>The user's text as XML can hold it. A line that looks like one of our notes is indented, and so stays text.</summary>
    public static string AsDescription(string text) => LikeANote().Replace(Legal(text.ReplaceLineEndings("\n")), " $0");

    /// <summary>A Description without our notes, or null if that leaves nothing.</summary>
    public static string? UsersText(string description)
    {
        string text = string.Join('\n', from line in description.Split('\n')
                                        where !line.StartsWith(Notes.Prefix, StringComparison.Ordinal)
                                        select LikeANote().IsMatch(line) ? line[1..] : line);
        return string.IsNullOrWhiteSpace(text) ? null : text;
    }

    private static XElement Pixels(FrameInfo info, TiffPage page)
    {
        int samples = page.SamplesPerPixel;
        PixelSize? size = info.PixelSize;
        double? unit = Units.Micrometres(size?.Unit);
        XElement pixels = Element(
            "Pixels", ("ID", "Pixels:0"), ("DimensionOrder", "XYCZT"), ("Type", page.Samples.Bits == 32 ? "float" : $"uint{page.Samples.Bits}"),
            ("SizeX", info.Width), ("SizeY", info.Height), ("SizeZ", info.Slices), ("SizeC", info.Channels), ("SizeT", info.Frames),
            ("PhysicalSizeX", size?.X * unit), ("PhysicalSizeY", size?.Y * unit), ("PhysicalSizeZ", size?.Z * unit),
            ("TimeIncrement", size?.Interval));
        pixels.Add(Enumerable.Range(0, info.Channels / samples).Select(channel => Channel(info, channel, samples)));
        pixels.Add(Element("TiffData", ("IFD", 0), ("PlaneCount", info.Planes / samples)));
        for (int index = 0; index < Math.Min(info.Planes, Acquisition.MostPlanes); index += samples)
        {
            if (info.Plane(index) is not ({ Time: null, Exposure: null, Position: null }) and var plane)
            {
                pixels.Add(Element("Plane", [
                    ("TheC", index % info.Channels / samples), ("TheZ", index / info.Channels % info.Slices),
                    ("TheT", index / info.Channels / info.Slices), ("DeltaT", plane.Time), ("ExposureTime", plane.Exposure),
                    .. Stage(plane.Position, "Position")]));
            }
        }

        return pixels;
    }

    private static XElement Channel(FrameInfo info, int channel, int samples)
    {
        Rgb? primary = info.IsColour ? new Rgb(Full(0), Full(1), Full(2)) : null;
        Rgb? colour = samples == 1 ? info.Channel(channel).Colour ?? primary : null;
        return Element(
            "Channel", ("ID", $"Channel:0:{channel}"), ("SamplesPerPixel", samples), ("Name", info.ChannelNames.ElementAtOrDefault(channel)),
            ("Color", colour is var (red, green, blue) ? red << 24 | green << 16 | blue << 8 | byte.MaxValue : null),
            ("AcquisitionMode", info.Optics?.Mode), ("EmissionWavelength", Own(info.Optics?.Wavelengths)),
            ("ExcitationWavelength", Own(info.Optics?.Excitations)));

        byte Full(int number) => channel == number ? byte.MaxValue : byte.MinValue;

        // One wavelength holds for every channel.
        double? Own(IReadOnlyList<double>? all) => (all is [double only] ? only : all?.ElementAtOrDefault(channel)) is > 0 and var own ? own : null;
    }

    private static IEnumerable<(string Name, object? Value)> Stage(StagePosition? position, string prefix) =>
        from axis in new[] { (Name: "X", Value: position?.X), (Name: "Y", Value: position?.Y), (Name: "Z", Value: position?.Z) }
        where axis.Value is not null
        from attribute in new (string, object?)[] { (prefix + axis.Name, axis.Value), (prefix + axis.Name + "Unit", Micrometre) }
        select attribute;

    private static XElement Element(string name, params (string Name, object? Value)[] attributes) => new(
        Schema + name,
        attributes.Where(item => item.Value is not null)
            .Select(item => new XAttribute(item.Name, item.Value is string text ? Legal(text) : item.Value!)));

    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));

    [GeneratedRegex(@"^ *faint\.", RegexOptions.Multiline)]
    private static partial Regex LikeANote();
}

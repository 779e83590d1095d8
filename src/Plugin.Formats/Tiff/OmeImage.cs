using System.Xml.Linq;

namespace Faint.Formats.Tiff;

/// <summary>What an Image element of OME-XML says of a frame: its voxels, channels, optics, times and stage positions.</summary>
internal static class OmeImage
{
    /// <summary>Takes the axes of a frame whose pages hold that many of its channels each.</summary>
    public static FrameInfo Describe(XElement image, FrameInfo info, int samples)
    {
        XElement? pixels = image.Child("Pixels");
        XElement[] channels = [.. pixels.Children("Channel")];
        bool hasChannels = channels.Length == info.Channels;
        string description = image.Child("Description")?.Value ?? "";
        info = info with
        {
            Title = image.Words("Name") is { Length: > 0 } name ? name : null,
            Description = OmeWriter.UsersText(description),
            Acquired = Text.Date((image.Child("AcquisitionDate") ?? image.Child("AcquiredDate"))?.Value),
            Position = Position(image.Child("StageLabel"), ""),

            // Where it knows no size, Bio-Formats writes one micrometre into the TIFF's own resolution.
            PixelSize = Voxel(pixels) ?? (info.PixelSize is { X: 1, Y: 1, Unit: "um" } ? null : info.PixelSize),
            ChannelNames = hasChannels && channels.Any(channel => channel.Words("Name") is not null)
                ? [.. channels.Select(channel => channel.Words("Name") ?? "")]
                : [],
            Optics = OpticsOf(image, channels, info.Channels),
        };
        info = info.WithChannels((channel, number) => channel with { Colour = hasChannels ? ColourOf(channels[number]) : null });
        return TiffNotes.Apply(info.WithPlanes(Planes(pixels, info, samples)), Text.Pairs(description).GetValueOrDefault);
    }

    /// <summary>OME's description and ImageJ's Info as one text. In our own files the two say the same.</summary>
    public static string? JoinText(string? description, string? info) => info is null ? description
        : description is null || description == OmeWriter.UsersText(OmeWriter.AsDescription(info)) ? info
        : $"{description}\n{info}";

    private static double? Positive(double? value) => value is > 0 and < double.PositiveInfinity ? value : null;

    private static PixelSize? Voxel(XElement? pixels)
    {
        double? x = Size("X"), interval = Positive(pixels.Seconds("TimeIncrement"));
        return x is null && interval is null
            ? null
            : new PixelSize(x ?? 1, Size("Y") ?? x ?? 1, x is null ? "pixel" : "um") { Z = Size("Z"), Interval = interval };

        double? Size(string axis) => Positive(pixels.Length("PhysicalSize" + axis, "um"));
    }

    // A position in the stage's own "reference frame" is taken as micrometres, which is what stages report.
    private static StagePosition? Position(XElement? element, string prefix)
    {
        return Acquisition.Position(Along("X"), Along("Y"), Along("Z"));

        double? Along(string axis) =>
            element.Length(prefix + axis, "um") is double length && double.IsFinite(length) ? length : element.Number(prefix + axis);
    }

    // Red, green, blue and alpha, in a signed number. Older schemas had the least such number stand for none.
    private static Rgb? ColourOf(XElement channel) =>
        channel.Number("Color") is > int.MinValue and <= uint.MaxValue and var number && (long)number is var rgba && rgba >> 8 != 0
            ? new Rgb((byte)(rgba >> 24), (byte)(rgba >> 16), (byte)(rgba >> 8))
            : null;

    private static PlaneDetail[] Planes(XElement? pixels, FrameInfo info, int samples)
    {
        var planes = new PlaneDetail[info.Planes];
        Array.Fill(planes, new PlaneDetail());
        foreach (XElement plane in pixels.Children("Plane"))
        {
            if ((Place("TheC", info.Channels / samples), Place("TheZ", info.Slices), Place("TheT", info.Frames)) is not (int c, int z, int t))
                continue;
            var detail = new PlaneDetail
            {
                Time = plane.Seconds("DeltaT") is double time && double.IsFinite(time) ? time : null,
                Exposure = Positive(plane.Seconds("ExposureTime")),
                Position = Position(plane, "Position"),
            };
            Array.Fill(planes, detail, (t * info.Slices + z) * info.Channels + c * samples, samples);

            int? Place(string name, int length) => (plane.Number(name) ?? 0) is >= 0 and var place && place < length ? (int)place : null;
        }

        return planes;
    }

    private static Optics? OpticsOf(XElement image, XElement[] channels, int count)
    {
        XElement? settings = image.Child("ObjectiveSettings");
        XElement? objective = image.Parent.Children("Instrument").SelectMany(instrument => instrument.Children("Objective"))
            .FirstOrDefault(item => settings is null || item.Words("ID") == settings.Words("ID"));
        string[] modes = [.. channels.Select(channel => channel.Words("AcquisitionMode")).OfType<string>()];
        var optics = new Optics
        {
            Aperture = Positive(objective.Number("LensNA")),
            Magnification = Positive(objective.Number("NominalMagnification")),
            Objective = objective.Words("Model"),
            ImmersionIndex = Positive(settings.Number("RefractiveIndex")) ?? Immersion.IndexOf(objective.Words("Immersion")),
            Wavelengths = Wavelengths("EmissionWavelength"),
            Excitations = Wavelengths("ExcitationWavelength"),
            Mode = modes.FirstOrDefault(),
            IsConfocal = Array.Exists(modes, mode => mode.Contains("Confocal", StringComparison.Ordinal)),
        };
        return optics is { Aperture: null, Magnification: null, Objective: null, Wavelengths: [], Excitations: [], Mode: null } ? null : optics;

        double[] Wavelengths(string name) =>
            channels.Select(channel => Positive(channel.Length(name, "nm"))).OfType<double>().ToArray() is var all && all.Length == count ? all : [];
    }
}

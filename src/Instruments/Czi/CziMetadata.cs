using System.Globalization;
using System.Xml.Linq;

namespace Faint.Instruments.Czi;

/// <summary>What a CZI's XML, and the tags of its tiles, say of an image.</summary>
internal sealed class CziMetadata(XElement? metadata)
{
    private const double MicrometresPerMetre = 1e6, NanosecondsPerSecond = 1e9;

    // A plane's tags cost a seek and a parse. Past this many, planes get only the time of their time point.
    private const int MostTaggedPlanes = 20_000;

    // ZEN writes the year 1 for a date that it does not know.
    private const int EarliestYear = 1990;

    private readonly XElement? image = metadata.At("Information/Image");
    private readonly XElement[] channels = [.. metadata.All("Information/Image/Dimensions/Channels/Channel")];
    private readonly XElement[] displays = [.. metadata.All("DisplaySetting/Channels/Channel")];
    private readonly ILookup<double?, XElement> scenes =
        metadata.All("Information/Image/Dimensions/S/Scenes/Scene").ToLookup(scene => scene.Number("@Index"));

    public bool IsSheared => image.Words("Dimensions/Z/ZAxisShear") is not (null or "None");

    public string? SceneName(int index) => scenes[index].FirstOrDefault().Words("@Name");

    public FrameInfo Describe(CziFile file, CziLayout layout)
    {
        SubBlock first = layout.Blocks[0];
        PlaneDetail[] planes = Planes(file, layout);
        return new Acquisition
        {
            Channels = [.. layout.Channels.Select(ChannelOf)],
            Optics = Microscope([.. layout.Channels.Select(channel => channels.ElementAtOrDefault(channel.Index)).OfType<XElement>()]),
            Voxel = (Distance("X") / first.Zoom, Distance("Y") * first['Y'].Size / first['Y'].Stored, Distance("Z")),
            Planes = planes,
        }.Describe(layout.Size with
        {
            Description = metadata.Words("Information/Document/Description") ?? metadata.Words("Information/Document/Comment"),
            Acquired = Acquired(),
            Position = ScenePosition(scenes[first['S'].Start].FirstOrDefault()) ?? planes[0].Position,
        });
    }

    private static DateTime? Date(string? text) =>
        DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime date) && date.Year >= EarliestYear
            ? date
            : null;

    // #AARRGGBB or #RRGGBB.
    private static Rgb? Colour(string? text) =>
        text is ['#', .. var digits] && uint.TryParse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out uint value)
            ? new Rgb((byte)(value >> 16), (byte)(value >> 8), (byte)value)
            : null;

    // Such as "500-550". Several bands have no one middle.
    private static double? Middle(string? band) => band?.Split('-') is [var low, var high] ? (Text.Number(low) + Text.Number(high)) / 2 : null;

    private static StagePosition? ScenePosition(XElement? scene)
    {
        XElement? position = scene.At("Positions/Position");
        return scene.Words("CenterPosition")?.Split(',') is [var x, var y]
            ? Acquisition.Stage(Text.Number(x), Text.Number(y), position.Number("@Z"))
            : Acquisition.Stage(position.Number("@X"), position.Number("@Y"), position.Number("@Z"));
    }

    private static XElement? TagsOf(CziFile file, SubBlock? tile)
    {
        XElement? tags = null;
        if (tile is not null)
            file.Within(tile.Part, stream => tags = tile.ReadTags(stream));
        return tags;
    }

    private DateTime? Acquired() => Date(image.Words("Dimensions/T/StartTime")) ?? Date(image.Words("AcquisitionDateAndTime"));

    private double? Distance(string axis) =>
        metadata.All("Scaling/Items/Distance").FirstOrDefault(item => item.Words("@Id") == axis).Number("Value") * MicrometresPerMetre;

    private Channel ChannelOf(CziChannel stored)
    {
        XElement? channel = channels.ElementAtOrDefault(stored.Index);
        XElement? display = Array.Find(displays, item => item.Words("@Id") is string id && id == channel.Words("@Id"))
            ?? displays.ElementAtOrDefault(stored.Index);

        // The display's ends are shares of the whole range of the pixel's type.
        double? white = stored.Pixel.Samples is { Kind: SampleKind.Unsigned, Bits: int bits } ? (1 << bits) - 1 : null;
        double low = display.Number("Low") ?? 0, high = display.Number("High") ?? 1;
        double[] lasers = [.. channel.All("LightSourcesSettings/LightSourceSettings").Select(light => light.Number("Wavelength")).OfType<double>()];
        var described = new Channel(channel.Words("@Name") ?? display.Words("@Name"))
        {
            Colour = Colour(display.Words("Color")) ?? Colour(channel.Words("Color")),
            Range = white is double top && (low, high) != (0, 1) ? new DisplayRange(low * top, high * top) : null,
            Exposure = channel.Number("ExposureTime") / NanosecondsPerSecond,
            Emission = Acquisition.Wavelength(channel.Number("EmissionWavelength"))
                ?? Acquisition.Wavelength(display.Number("DyeMaxEmission")) ?? Middle(channel.Words("DetectionWavelength/Ranges")),

            // ExcitationWavelength may be the dye's peak, which is far from the laser of a two-photon microscope.
            Excitation = (lasers is [double laser] ? Acquisition.Wavelength(laser) : null)
                ?? Acquisition.Wavelength(channel.Number("ExcitationWavelength")) ?? display.Number("DyeMaxExcitation"),
        };
        return stored.Pixel.Channels == 3 ? described.AsRgb()[stored.Colour] : described;
    }

    private Optics Microscope(XElement[] used)
    {
        XElement? settings = image.At("ObjectiveSettings");
        XElement[] objectives = [.. metadata.All("Information/Instrument/Objectives/Objective")];
        XElement? objective = objectives.Length == 1
            ? objectives[0]
            : Array.Find(objectives, item => item.Words("@Id") == settings.At("ObjectiveRef").Words("@Id"));

        // A transmitted-light channel beside the fluorescent ones says nothing of their optics.
        XElement? channel = used.Where(item => item.Words("AcquisitionMode") is not null)
            .MinBy(item => item.Words("AcquisitionMode") == "WideField" || item.Words("IlluminationType") == "Transmitted");
        XElement? sheet = channel.At("SPIMIlluminationSettings");

        // An Airyscan's pinhole is wide open, and the elements of its detector take that place.
        bool isAiryscan = channel.Words("ChannelType")?.StartsWith("AiryScan", StringComparison.OrdinalIgnoreCase) == true;
        return new Optics
        {
            Aperture = objective.Number("LensNA"),
            Magnification = objective.Number("NominalMagnification"),
            Objective = objective.Words("Manufacturer/Model") ?? objective.Words("@Name"),
            ImmersionIndex = Acquisition.Positive(settings.Number("RefractiveIndex"))
                ?? Acquisition.Positive(objective.Number("ImmersionRefractiveIndex"))
                ?? Acquisition.IndexOf(settings.Words("Medium") ?? objective.Words("Immersion")),
            Mode = channel.Words("AcquisitionMode") is var mode && mode == "LatticeLightsheet" ? "SPIM" : mode,
            Pinhole = isAiryscan ? null : channel.Number("PinholeSizeAiry"),

            // The aperture gives the thickness of a Gaussian beam only, and not that of a lattice.
            SheetAperture = sheet.Words("BeamType") is null or "Gauss" or "Gaussian" ? sheet.Number("NALightSheet") : null,
        };
    }

    private PlaneDetail[] Planes(CziFile file, CziLayout layout)
    {
        FrameInfo size = layout.Size;
        var taken = new (DateTime? Date, StagePosition? Position)[size.Planes];
        for (int plane = 0; size.Planes <= MostTaggedPlanes && plane < size.Planes; plane++)
        {
            SubBlock[] tiles = [.. layout.TilesOf(plane)];
            XElement? tags = TagsOf(file, tiles.FirstOrDefault(tile => tile['T'].Size == 1));
            StagePosition? stage = Acquisition.Stage(tags.Number("StageXPosition"), tags.Number("StageYPosition"), tags.Number("FocusPosition"));
            taken[plane] = (Date(tags.Words("AcquisitionTime")), tiles.Length == 1 ? stage : null);
        }

        // Some programs stamp every tile with the one moment at which they saved the file.
        bool areDated = taken.Select(plane => plane.Date).OfType<DateTime>().Distinct().Count() >= Math.Max(size.Frames, 2);
        DateTime? start = taken.Select(plane => plane.Date).Append(Acquired()).Min();
        double?[] times = areDated || size.Frames == 1 ? [] : Times(file, layout);
        return
        [
            .. taken.Select((plane, index) => new PlaneDetail
            {
                Time = areDated ? (plane.Date - start)?.TotalSeconds : times.ElementAtOrDefault(size.Place(index).Time),
                Position = plane.Position,
            }),
        ];
    }

    // Seconds since the file's first time point, for each of the image's.
    private double?[] Times(CziFile file, CziLayout layout)
    {
        XElement? positions = image.At("Dimensions/T/Positions");
        double?[] stamps = positions.Words("List/Offsets") is string offsets
            ? [.. offsets.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries).Select(Text.Number)]
            : file.ReadTimeStamps();
        double? increment = Acquisition.Positive(positions.Number("Interval/Increment"));
        return
        [
            .. Enumerable.Range(0, layout.Size.Frames).Select(time => layout.FirstTime + time)
                .Select(time => stamps.ElementAtOrDefault(time) - stamps.FirstOrDefault() ?? time * increment),
        ];
    }
}

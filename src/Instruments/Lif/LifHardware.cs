using System.Xml.Linq;

namespace Faint.Instruments.Lif;

/// <summary>The settings of a Leica microscope: a confocal's or a camera's in LAS X, or the flat list of records in LAS AF 2.</summary>
internal sealed class LifHardware
{
    private const string ConfocalSetting = "ATLConfocalSettingDefinition", CameraSetting = "ATLCameraSettingDefinition";
    private const double MicrometresPerMetre = 1e6;

    // A laser past this many nanometres, and past the band that is detected, excites with two photons.
    private const double Infrared = 700;
    private readonly XElement[] attachments, records;
    private readonly XElement? main;

    public LifHardware(XElement image, int count)
    {
        attachments = [.. image.All("Attachment").Where(item => item.Words("@Name") is "HardwareSetting" or "HardwareSettingList")];
        records = [.. attachments.Descendants().Where(item => item.Name.LocalName is "ScannerSettingRecord" or "FilterSettingRecord")];
        main = attachments.Elements(ConfocalSetting).Concat(attachments.Elements(CameraSetting)).FirstOrDefault()
            ?? attachments.Descendants(CameraSetting).FirstOrDefault();

        // The settings do not name their channels. They count only where they give just as many as the image has.
        Channels = new[] { SequentialChannels(), ConfocalChannels(main), CameraChannels(), RecordedChannels() }
            .Select(found => found.ToArray()).FirstOrDefault(found => found.Length == count) ?? [.. Enumerable.Repeat(new Channel(null), count)];
    }

    /// <summary>In the order of the image's ChannelDescription elements.</summary>
    public IReadOnlyList<Channel> Channels { get; }

    public StagePosition? Stage => Acquisition.Stage(
        Number("StagePosX", "XPos") * MicrometresPerMetre,
        Number("StagePosY", "YPos") * MicrometresPerMetre,
        Number("ZPosition", "ZPos") * MicrometresPerMetre);

    public Optics Optics => new()
    {
        Aperture = Number("NumericalAperture", "NumericalAperture"),
        Magnification = main.Number("@Magnification"),
        Objective = (main.Words("@ObjectiveName") ?? Recorded("Objective")) is string name
            ? string.Join(' ', name.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            : null,
        ImmersionIndex = Acquisition.Positive(Number("RefractionIndex", "RefractionIndex")) ?? Acquisition.IndexOf(main.Words("@Immersion")),
        Mode = main?.Name == CameraSetting ? "WideField"
            : main is null && Recorded("dblPinhole") is null ? null
            : Channels.Any(channel => channel.Excitation > channel.Emission) ? "MultiPhotonMicroscopy"
            : "LaserScanningConfocalMicroscopy",
        Pinhole = Number("PinholeAiry", "dblPinholeAiry"),
    };

    public static string? DyeName(string? stored) =>
        stored?.Replace("Leica/", "", StringComparison.Ordinal) is [_, ..] name and not "None" ? name : null;

    // Of the lasers that were on, the nearest below the band excites what it detects.
    private static Channel Detected(string? name, double? left, double? right, IEnumerable<XElement> lines)
    {
        double?[] lasers = [.. lines.Where(line => line.Number("@IntensityDev") > 0).Select(line => line.Number("@LaserLine"))];
        double? middle = (left + right) / 2;
        return new Channel(name)
        {
            Emission = middle,
            Excitation = lasers.Where(laser => laser < middle).Max() ?? lasers.Where(laser => laser > right && laser > Infrared).Min(),
        };
    }

    // A step of a sequence may leave the bands to the main setting.
    private IEnumerable<Channel> ConfocalChannels(XElement? step) =>
        from detector in step.All("DetectorList/Detector")
        where detector.Number("@IsActive") == 1
        let band = step.All("Spectro/MultiBand").Concat(main.All("Spectro/MultiBand"))
            .FirstOrDefault(band => band.Words("@Channel") == detector.Words("@Channel"))
        select Detected(
            DyeName(band.Words("@DyeName")) ?? detector.Words("@Name"),
            band.Number("@LeftWorld"),
            band.Number("@RightWorld"),
            step.All("AotfList/Aotf/LaserLineSetting"));

    private IEnumerable<Channel> SequentialChannels() =>
        attachments.Descendants("LDM_Block_Sequential_List").Elements(ConfocalSetting).SelectMany(ConfocalChannels);

    private IEnumerable<Channel> CameraChannels() =>
        from channel in main?.Descendants("WideFieldChannelInfo") ?? []
        select new Channel(channel.Words("@UserDefName") ?? channel.Words("@FluoCubeName") ?? channel.Words("@ContrastingMethodName"))
        {
            Exposure = channel.Number("@ExposureTime"),
            Emission = channel.Number("@EmissionWavelength"),
        };

    private IEnumerable<Channel> RecordedChannels()
    {
        XElement[] bands = [.. records.Where(record => record.Words("@ClassName") == "CSpectrophotometerUnit")];
        return from detector in records
               where detector.Words("@ClassName") == "CDetectionUnit" && detector.Words("@Attribute") == "State"
               where detector.Words("@Variant") == "Active"
               select Detected(detector.Words("@ObjectName"), Edge(detector, "(left)"), Edge(detector, "(right)"), []);

        // Such as "SP Mirror Channel 2 (left)" for the detector "PMT 2".
        double? Edge(XElement detector, string side) => bands.FirstOrDefault(band => band.Words("@Description")?
            .EndsWith($" {detector.Words("@ObjectName")?.Split(' ')[^1]} {side}", StringComparison.Ordinal) == true).Number("@Variant");
    }

    private string? Recorded(string name) =>
        Array.Find(records, record => record.Words("@Identifier") == name || record.Words("@Attribute") == name).Words("@Variant");

    private double? Number(string attribute, string record) => main.Number("@" + attribute) ?? Text.Number(Recorded(record));
}

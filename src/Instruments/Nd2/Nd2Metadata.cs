namespace Faint.Instruments.Nd2;

/// <summary>What an ND2 says of its channels, its microscope and the moment of each frame.</summary>
internal sealed class Nd2Metadata
{
    private const double MillisecondsPerSecond = 1000, UnixEpochJulianDay = 2440587.5;

    // The types of the points of a spectrum.
    private const int RisingEdge = 2, FallingEdge = 3, Line = 4;
    private readonly Nd2File file;
    private readonly Variant picture, settings;
    private readonly Variant[] planes;

    public Nd2Metadata(Nd2File file, int components)
    {
        this.file = file;
        picture = file.ReadSettings("ImageMetadataSeq", "|0");
        Variant all = picture["sPicturePlanes"];
        settings = all["sSampleSetting"];

        // Nikon calls a channel a picture plane. They are named a0, a1 and so on, and a10 may be stored before a2.
        Variant[] listed = [.. all["sPlaneNew"].Or(all["sPlane"]).Items.OrderBy(plane => (plane.Name.Length, plane.Name))];
        listed = all["uiCount"].Count is > 0 and int count ? [.. listed.Take(count)] : listed;
        planes = listed.Sum(plane => IsRgb(plane) ? 3 : 1) == components ? listed : [.. Enumerable.Repeat(Variant.Absent, components)];

        // A colour camera's samples are stored as blue, green, red.
        List<int> places = [];
        foreach (Variant plane in planes)
            places.AddRange(IsRgb(plane) ? [places.Count + 2, places.Count + 1, places.Count] : [places.Count]);
        Components = places;
    }

    /// <summary>The bits of uiModalityMask that bear on the PSF.</summary>
    [Flags]
    private enum Modality
    {
        None = 0,
        LaserScanning = 0x200,
        SpinningDisk = 0x400,
        SweptField = 0x800 | 0x1000,
        Multiphoton = 0x10000,
        Tirf = 0x20000,
        Sora = 0x40000000,
    }

    /// <summary>For each channel, its place among the samples of a pixel.</summary>
    public IReadOnlyList<int> Components { get; }

    public FrameInfo Describe(FrameInfo size, Nd2Loops loops, Func<int, long> frameOf)
    {
        Variant calibration = file.ReadSettings("ImageCalibration", "|0");
        bool isCalibrated = picture["bCalibrated"].Number != 0;
        double? pixel = (isCalibrated ? picture["dCalibration"].Positive : null)
            ?? (calibration["bValid"].Number != 0 ? calibration["dCalibration"].Positive : null);
        PlaneDetail[] details = Details(size, frameOf);
        StagePosition? first = frameOf(0) == 0 ? Acquisition.Stage(picture["dXPos"].Number, picture["dYPos"].Number, picture["dZPos"].Number) : null;
        return new Acquisition
        {
            Channels = [.. planes.SelectMany((plane, index) => IsRgb(plane) ? ChannelOf(index).AsRgb() : [ChannelOf(index)])],
            Optics = Microscope(calibration),
            Voxel = (pixel, pixel * (picture["dAspect"].Positive ?? 1), loops.Along(LoopAxis.Slice)?.Step),

            // The period that was asked for may have been too short to keep.
            Interval = details[^1].Time > details[0].Time ? null : loops.Along(LoopAxis.Time)?.Step,
            Planes = details,
        }.Describe(size with
        {
            IsColour = planes is [Variant only] && IsRgb(only),
            Description = file.ReadSettings("ImageTextInfo")["TextInfoItem_5"].Words?.ReplaceLineEndings("\n"),
            Acquired = Date(picture["dTimeAbsolute"].Number),
            Position = size.Position ?? details[0].Position ?? first,
        });
    }

    private static bool IsRgb(Variant plane) => plane["uiCompCount"].Count == 3;

    // A clock that was never set gives a small number.
    private static DateTime? Date(double? julianDay) =>
        julianDay - UnixEpochJulianDay is > 0 and < 100_000 and double days ? DateTime.UnixEpoch.AddDays(days) : null;

    private static string? ModeOf(Variant plane)
    {
        // Older files have a number in place of the mask.
        Modality modality = plane["uiModalityMask"].Number is double mask ? (Modality)long.CreateSaturating(mask) : plane["eModality"].Count switch
        {
            2 or (>= 8 and <= 11) => Modality.LaserScanning,
            3 => Modality.SpinningDisk,
            4 => Modality.SweptField,
            5 => Modality.Multiphoton,
            _ => Modality.None,
        };
        return Has(Modality.Multiphoton) ? "MultiPhotonMicroscopy"
            : Has(Modality.SpinningDisk | Modality.Sora) ? "SpinningDiskConfocal"
            : Has(Modality.SweptField) ? "SweptFieldConfocal"
            : Has(Modality.LaserScanning) ? "LaserScanningConfocalMicroscopy"
            : Has(Modality.Tirf) ? "TotalInternalReflection"
            : null;

        bool Has(Modality any) => (modality & any) != 0;
    }

    // The middle of a filter's band, the laser line of this channel among those of all, or else the peak.
    private static double? WavelengthOf(Variant spectrum, int? line)
    {
        IReadOnlyList<Variant> points = spectrum["pPoint"].Items;
        if (points is [var rising, var falling] && (rising["eType"].Count, falling["eType"].Count) == (RisingEdge, FallingEdge))
            return (At(rising) + At(falling)) / 2;
        if (line < points.Count && points.Count > 1 && points.All(point => point["eType"].Count == Line))
            return At(points[line.Value]);
        return At(points.MaxBy(point => point["dTValue"].Number) ?? Variant.Absent);

        static double? At(Variant point) => Acquisition.Wavelength(point["dWavelength"].Or(point["uiWavelength"]).Number);
    }

    private static double? WavelengthOf(Variant plane, string spectrum, int? line) => plane["pFilterPath"]["m_pFilter"].Items
        .Prepend(plane["pFluorescentProbe"]).Select(part => WavelengthOf(part[spectrum], line)).FirstOrDefault(found => found is not null);

    private Variant SettingOf(int plane) =>
        settings[$"a{(planes[plane]["uiSampleIndex"].Count is > 0 and int stated ? stated : plane)}"].Or(settings["a0"]);

    private Channel ChannelOf(int index)
    {
        Variant plane = planes[index];
        double? milliseconds = SettingOf(index)["dExposureTime"].Positive ?? plane["sCameraSetting"]["dExposure"].Positive;
        return new Channel(plane["sDescription"].Words ?? plane["sOpticalConfigName"].Words)
        {
            Colour = plane["uiColor"].Number is double number && long.CreateSaturating(number) is long colour
                ? new Rgb((byte)colour, (byte)(colour >> 8), (byte)(colour >> 16))
                : null,
            Exposure = milliseconds / MillisecondsPerSecond,
            Emission = WavelengthOf(plane, "m_EmissionSpectrum", null),
            Excitation = WavelengthOf(plane, "m_ExcitationSpectrum", index),
        };
    }

    private Optics Microscope(Variant calibration)
    {
        // A transmitted-light channel beside confocal ones says nothing of their optics.
        int index = Math.Max(Array.FindIndex(planes, plane => ModeOf(plane) is not null), 0);
        Variant objective = SettingOf(index)["pObjectiveSetting"];
        double? aperture = picture["dObjectiveNA"].Positive ?? objective["dObjectiveNA"].Positive;
        double? magnification = picture["dObjectiveMag"].Positive ?? objective["dObjectiveMag"].Positive;

        // Only a spinning disk's settings give the magnification at its pinholes.
        string? mode = ModeOf(planes[index]);
        double? atPinhole = mode == "SpinningDiskConfocal" ? magnification * SettingOf(index)["dObjectiveToPinholeZoom"].Positive : null;
        return new Optics
        {
            Aperture = aperture,
            Magnification = magnification,
            Objective = picture["wsObjectiveName"].Words ?? objective["wsObjectiveName"].Words ?? calibration["sObjective"].Words,
            ImmersionIndex = picture["dRefractIndex1"].Positive ?? objective["dRefractIndex"].Positive,
            Mode = mode,
            Pinhole = Acquisition.AiryUnits(planes[index]["dPinholeDiameter"].Positive / atPinhole, ChannelOf(index).Emission, aperture),
        };
    }

    private PlaneDetail[] Details(FrameInfo size, Func<int, long> frameOf)
    {
        Func<long, double?> time = file.ReadColumn("AcqTimesCache"), x = file.ReadColumn("X"), y = file.ReadColumn("Y");
        Func<long, double?> focus = file.ReadColumn("Z"), firstDrive = file.ReadColumn("Z1"), secondDrive = file.ReadColumn("Z2");
        return
        [
            .. Enumerable.Range(0, size.Planes).Select(frameOf).Select(frame => !file.HasFrame(frame) ? new PlaneDetail() : new PlaneDetail
            {
                Time = time(frame) / MillisecondsPerSecond,
                Position = Acquisition.Stage(x(frame), y(frame), focus(frame) ?? firstDrive(frame) ?? secondDrive(frame)),
            }),
        ];
    }
}

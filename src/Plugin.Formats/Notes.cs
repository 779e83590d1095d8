namespace Faint.Formats;

/// <summary>A frame's noise model, optics, channel names and history as keys and values, for formats that hold free text.</summary>
internal static class Notes
{
    public const string Prefix = "faint.";

    /// <summary>The version that has a camera for each channel. A file that states none is of version 1, with one camera for all.</summary>
    public const int ChannelVersion = 2;

    private const string Version = Prefix + "version";
    private const string Gain = Prefix + "gain", Offset = Prefix + "offset", Read = Prefix + "read-noise", History = Prefix + "history.";
    private const string Aperture = Prefix + "aperture", Immersion = Prefix + "immersion-index", Confocal = Prefix + "confocal";
    private const string Wavelength = Prefix + "wavelength.", Excitation = Prefix + "excitation.", Channel = Prefix + "channel.";
    private const string Mode = Prefix + "acquisition-mode", Objective = Prefix + "objective", Magnification = Prefix + "magnification";
    private const string Pinhole = Prefix + "pinhole", PinholeSpacing = Prefix + "pinhole-spacing", SampleIndex = Prefix + "sample-index";
    private const string SheetThickness = Prefix + "sheet-thickness", SheetAperture = Prefix + "sheet-aperture";

    public static IEnumerable<(string Key, string Value)> Of(FrameInfo info)
    {
        (string Key, double? Value)[] numbers =
        [
            (Version, VersionOf(info)),
            (Gain, info.Noise?.Gain), (Offset, info.Noise?.Offset), (Read, info.Noise?.ReadNoise), (Aperture, info.Optics?.Aperture),
            (Immersion, info.Optics?.ImmersionIndex), (Confocal, info.Optics?.IsConfocal == true ? 1 : null),
            (Pinhole, info.Optics?.Pinhole), (PinholeSpacing, info.Optics?.PinholeSpacing), (SampleIndex, info.Optics?.SampleIndex),
            (SheetThickness, info.Optics?.SheetThickness), (SheetAperture, info.Optics?.SheetAperture), (Magnification, info.Optics?.Magnification),
            .. info.Optics?.Wavelengths.Select((value, i) => (Wavelength + i, (double?)value)) ?? [],
            .. info.Optics?.Excitations.Select((value, i) => (Excitation + i, (double?)value)) ?? [],
            .. info.ChannelNoise.SelectMany((camera, i) =>
                new (string, double?)[] { ($"{Gain}.{i}", camera.Gain), ($"{Offset}.{i}", camera.Offset), ($"{Read}.{i}", camera.ReadNoise) }),
        ];
        return numbers.Where(item => item.Value is not null).Select(item => (item.Key, Text.Of(item.Value!.Value)))
            .Concat(info.Optics?.Mode is string mode ? [(Mode, Text.Escape(mode))] : [])
            .Concat(info.Optics?.Objective is string objective ? [(Objective, Text.Escape(objective))] : [])
            .Concat(info.ChannelNames.Select((name, i) => (Channel + i, Text.Escape(name))))
            .Concat(info.History.Select((step, i) => (History + i, Text.Escape(step))));
    }

    public static FrameInfo Apply(FrameInfo info, Func<string, string?> find)
    {
        var optics = new Optics
        {
            Aperture = Text.Number(find(Aperture)),
            ImmersionIndex = Text.Number(find(Immersion)),
            IsConfocal = find(Confocal) is not null,
            Wavelengths = [.. List(Wavelength).Select(Text.Number).OfType<double>()],
            Excitations = [.. List(Excitation).Select(Text.Number).OfType<double>()],
            Mode = find(Mode) is string mode ? Text.Unescape(mode) : null,
            Objective = find(Objective) is string objective ? Text.Unescape(objective) : null,
            Magnification = Text.Number(find(Magnification)),
            Pinhole = Text.Number(find(Pinhole)),
            PinholeSpacing = Text.Number(find(PinholeSpacing)),
            SampleIndex = Text.Number(find(SampleIndex)),
            SheetThickness = Text.Number(find(SheetThickness)),
            SheetAperture = Text.Number(find(SheetAperture)),
        };
        FrameInfo shared = info with { Noise = Noise(find(Gain), find(Offset), find(Read)) };
        return WithChannelNoise(shared, find(Version), i => Noise(find($"{Gain}.{i}"), find($"{Offset}.{i}"), find($"{Read}.{i}"))) with
        {
            Optics = Of(new FrameInfo(1, 1) { Optics = optics }).Any() ? optics : info.Optics,
            ChannelNames = List(Channel) is var names && names.Length == info.Channels ? names : info.ChannelNames,
            History = List(History),
        };

        string[] List(string key) =>
            [.. Enumerable.Range(0, 10_000).Select(i => find(key + i)).TakeWhile(item => item is not null).Select(item => Text.Unescape(item!))];
    }

    /// <summary>The version to state, or null where version 1 says it all.</summary>
    public static double? VersionOf(FrameInfo info) => info.ChannelNoise.Count > 0 ? ChannelVersion : null;

    /// <summary>
    /// Adds the cameras that are stored for the channels. A program that does not know them may have copied them, and changed the
    /// frame's one camera or its channels. So they count only if the first is that camera, and there is one for each channel.
    /// Otherwise, and in a later version, no camera is known.
    /// </summary>
    public static FrameInfo WithChannelNoise(FrameInfo info, string? version, Func<int, NoiseModel?> stored)
    {
        if (version is null)
            return info;
        NoiseModel[] cameras = [.. Enumerable.Range(0, info.Channels + 1).Select(stored).TakeWhile(item => item is not null).OfType<NoiseModel>()];
        bool holds = Text.Number(version) == ChannelVersion && cameras.Length == info.Channels && cameras[0] == info.Noise;
        return holds ? info with { ChannelNoise = cameras } : info with { Noise = null };
    }

    public static NoiseModel? Noise(string? gain, string? offset, string? read) =>
        (Text.Number(gain), Text.Number(offset), Text.Number(read)) is ( > 0 and var g, double o, >= 0 and var r) ? new NoiseModel(g, o, r) : null;
}

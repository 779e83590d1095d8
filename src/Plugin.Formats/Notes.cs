namespace Faint.Formats;

/// <summary>A frame's noise model, optics, channel names and history as keys and values, for formats that hold free text.</summary>
internal static class Notes
{
    public const string Prefix = "faint.";
    private const string Gain = Prefix + "gain", Offset = Prefix + "offset", Read = Prefix + "read-noise", History = Prefix + "history.";
    private const string Aperture = Prefix + "aperture", Immersion = Prefix + "immersion-index", Confocal = Prefix + "confocal";
    private const string Wavelength = Prefix + "wavelength.", Channel = Prefix + "channel.";

    public static IEnumerable<(string Key, string Value)> Of(FrameInfo info)
    {
        (string Key, double? Value)[] numbers =
        [
            (Gain, info.Noise?.Gain), (Offset, info.Noise?.Offset), (Read, info.Noise?.ReadNoise), (Aperture, info.Optics?.Aperture),
            (Immersion, info.Optics?.ImmersionIndex), (Confocal, info.Optics?.IsConfocal == true ? 1 : null),
            .. info.Optics?.Wavelengths.Select((value, i) => (Wavelength + i, (double?)value)) ?? [],
        ];
        return numbers.Where(item => item.Value is not null).Select(item => (item.Key, Text.Of(item.Value!.Value)))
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
        };
        return info with
        {
            Noise = Noise(find(Gain), find(Offset), find(Read)),
            Optics = optics is { Aperture: null, ImmersionIndex: null, IsConfocal: false, Wavelengths: [] } ? info.Optics : optics,
            ChannelNames = List(Channel) is var names && names.Length == info.Channels ? names : info.ChannelNames,
            History = List(History),
        };

        string[] List(string key) =>
            [.. Enumerable.Range(0, 10_000).Select(i => find(key + i)).TakeWhile(item => item is not null).Select(item => Text.Unescape(item!))];
    }

    public static NoiseModel? Noise(string? gain, string? offset, string? read) =>
        (Text.Number(gain), Text.Number(offset), Text.Number(read)) is ( > 0 and var g, double o, >= 0 and var r) ? new NoiseModel(g, o, r) : null;
}

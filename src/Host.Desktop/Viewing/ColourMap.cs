namespace Faint.Desktop.Viewing;

/// <summary>A channel's colours from black to white, as a few at even distances.</summary>
internal sealed record ColourMap(string Name, params uint[] Stops)
{
    public static IReadOnlyList<ColourMap> All { get; } =
    [
        new("Grey", 0, 0xFFFFFF), new("Inverted", 0xFFFFFF, 0), new("Fire", 0, 0x3B0F70, 0x9C2E7F, 0xEB5760, 0xFEAA74, 0xFCFDE0),
        new("Viridis", 0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725), new("Ice", 0, 0x14307A, 0x2E8BD0, 0x9BE0F0, 0xFFFFFF),
        new("Red", 0, 0xFF0000), new("Green", 0, 0x00FF00), new("Blue", 0, 0x0000FF),
        new("Cyan", 0, 0x00FFFF), new("Magenta", 0, 0xFF00FF), new("Yellow", 0, 0xFFFF00),
    ];

    private static readonly string[] Primaries = ["Red", "Green", "Blue"], Dyes = ["Green", "Magenta", "Cyan", "Yellow", "Red", "Blue"];

    /// <summary>The file's own colours, where it has any. A lone channel is clearest in grey.</summary>
    public static ColourMap For(FrameInfo info, int channel) => info.Channels == 1 ? All[0]
        : OfFile(info, channel) ?? Named(info.IsColour ? Primaries[channel % Primaries.Length] : Dyes[channel % Dyes.Length]);

    public static ColourMap? OfFile(FrameInfo info, int channel)
    {
        ChannelDetail? detail = info.ChannelDetails.ElementAtOrDefault(channel);
        uint[] stops = detail is { Table.Count: > 1 } ? [.. detail.Table.Select(Pack)] : detail?.Colour is Rgb top ? [0, Pack(top)] : [];
        return !stops.Any(stop => stop != 0) ? null : All.FirstOrDefault(map => map.Stops.SequenceEqual(stops)) ?? new ColourMap("The file's", stops);

        static uint Pack(Rgb colour) => (uint)(colour.Red << 16 | colour.Green << 8 | colour.Blue);
    }

    /// <summary>The colour of a brightness from 0 to 1.</summary>
    public uint At(double brightness)
    {
        double at = brightness * (Stops.Length - 1);
        int below = Math.Min((int)at, Stops.Length - 2);
        return Mix(0) | Mix(8) | Mix(16);

        uint Mix(int shift) => (uint)Math.Round(double.Lerp(Stops[below] >> shift & 255, Stops[below + 1] >> shift & 255, at - below)) << shift;
    }

    public override string ToString() => Name;

    private static ColourMap Named(string name) => All.Single(map => map.Name == name);
}

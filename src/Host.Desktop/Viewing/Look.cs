namespace Faint.Desktop.Viewing;

/// <summary>How one channel is shown.</summary>
internal sealed record ChannelLook(Levels Levels, ColourMap Map, bool IsShown = true);

/// <summary>How a picture is shown. The channel is the one that the histogram and the measurements are of.</summary>
internal sealed record Look(IReadOnlyList<ChannelLook> Channels, Curve Curve = Curve.Auto, int Channel = 0, bool Composite = false)
{
    /// <summary>The most channels that can be told apart in one picture.</summary>
    public const int MostTogether = 8;

    public Levels Levels => Channels[Channel].Levels;

    /// <summary>The channels that are drawn.</summary>
    public IEnumerable<int> Drawn => Composite ? Enumerable.Range(0, Channels.Count).Where(i => Channels[i].IsShown) : [Channel];

    public static Look For(Picture picture)
    {
        FrameInfo info = picture.Info;
        bool together = picture.Channels.Count is > 1 and <= MostTogether;
        return new Look(
            [.. picture.Channels.Select((layer, i) => new ChannelLook(LevelsOf(picture, i), together ? ColourMap.For(info, i) : ColourMap.All[0]))],
            Composite: together);
    }

    public static Levels LevelsOf(Picture picture, int channel) =>
        Levels.For(picture.Channels[channel], picture.Info is { IsColour: true, IntegerBits: 8 });

    public Look With(int channel, Func<ChannelLook, ChannelLook> change) =>
        this with { Channels = [.. Channels.Select((own, i) => i == channel ? change(own) : own)] };

    public Look WithLevels(Func<Levels, int, Levels> change) =>
        this with { Channels = [.. Channels.Select((own, i) => own with { Levels = change(own.Levels, i) })] };
}

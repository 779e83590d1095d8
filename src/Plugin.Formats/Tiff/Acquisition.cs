namespace Faint.Formats.Tiff;

/// <summary>The exposures, times and stage positions of a frame's planes, as files list them.</summary>
internal static class Acquisition
{
    /// <summary>Past this many planes, their details would swamp a header.</summary>
    public const int MostPlanes = 100_000;

    /// <summary>Takes a detail for each plane. What all planes of a channel or of the image share is stated once.</summary>
    public static FrameInfo WithPlanes(this FrameInfo info, IReadOnlyList<PlaneDetail> planes)
    {
        ILookup<int, double?> exposures = planes.Index().ToLookup(plane => plane.Index % info.Channels, plane => plane.Item.Exposure);
        info = info.WithChannels((channel, number) => channel with { Exposure = Shared(exposures[number]) ?? channel.Exposure });
        StagePosition? position = info.Position ?? Shared(planes.Select(plane => plane.Position));
        PlaneDetail[] own = [.. planes.Select((plane, index) => plane with
        {
            Exposure = plane.Exposure == info.Channel(index % info.Channels).Exposure ? null : plane.Exposure,
            Position = plane.Position == position ? null : plane.Position,
        })];
        var blank = new PlaneDetail();
        return info with { Position = position, PlaneDetails = Array.TrueForAll(own, blank.Equals) ? [] : own };
    }

    /// <summary>Changes each channel's detail. If none then says anything, the frame has none.</summary>
    public static FrameInfo WithChannels(this FrameInfo info, Func<ChannelDetail, int, ChannelDetail> change)
    {
        ChannelDetail[] channels = [.. Enumerable.Range(0, info.Channels).Select(number => change(info.Channel(number), number))];
        bool isBlank = Array.TrueForAll(channels, channel => channel is { Colour: null, Range: null, Exposure: null });
        return info with { ChannelDetails = isBlank ? [] : channels };
    }

    public static ChannelDetail Channel(this FrameInfo info, int channel) => info.ChannelDetails.ElementAtOrDefault(channel) ?? new();

    /// <summary>A plane's detail, with what it shares with its channel and the image filled in.</summary>
    public static PlaneDetail Plane(this FrameInfo info, int index)
    {
        PlaneDetail own = info.PlaneDetails.ElementAtOrDefault(index) ?? new();
        return own with { Exposure = own.Exposure ?? info.Channel(index % info.Channels).Exposure, Position = own.Position ?? info.Position };
    }

    public static StagePosition? Position(double? x, double? y, double? z) => (x ?? y ?? z) is null ? null : new StagePosition(x, y, z);

    private static T? Shared<T>(IEnumerable<T?> values)
        where T : struct => values.Distinct().Take(2).ToArray() is [var only] ? only : null;
}

using System.Globalization;

namespace Faint.Formats.NdTiff;

/// <summary>The planes of an NDTiff that differ only in channel, z and time. Any other axis, such as the position, tells images apart.</summary>
internal sealed class NdTiffImage
{
    private const string Channel = "channel", Slice = "z", Time = "time";
    private readonly Dictionary<(int Channel, int Slice, int Time), NdTiffEntry> entries = [];

    private NdTiffImage(string title, NdTiffPlane plane, IReadOnlyList<NdTiffEntry> all)
    {
        Plane = plane;
        Dictionary<string, int> channels = Ranks(all, Channel), slices = Ranks(all, Slice), times = Ranks(all, Time);
        Limits.CheckSize(plane.Width, plane.Height, (double)plane.Samples * channels.Count * slices.Count * times.Count);
        ChannelKeys = [.. channels.OrderBy(channel => channel.Value).Select(channel => channel.Key)];
        Size = new FrameInfo(plane.Width, plane.Height)
        {
            Title = title.Length > 0 ? title : null,
            Channels = channels.Count * plane.Samples,
            Slices = slices.Count,
            Frames = times.Count,
            IsColour = plane.Samples == 3 && channels.Count == 1,
            IntegerBits = plane.Bits,
        };

        // A plane that was taken again replaces the first.
        foreach (NdTiffEntry entry in all)
            entries[(channels[Along(entry, Channel)], slices[Along(entry, Slice)], times[Along(entry, Time)])] = entry;
    }

    public FrameInfo Size { get; }

    public NdTiffPlane Plane { get; }

    /// <summary>The name or number of each channel.</summary>
    public IReadOnlyList<string> ChannelKeys { get; }

    public IEnumerable<NdTiffEntry> Entries => entries.Values;

    /// <summary>The images in the order in which their first planes were acquired. A camera of another size has images of its own.</summary>
    public static List<NdTiffImage> Of(IReadOnlyList<NdTiffEntry> entries) =>
        [.. entries.GroupBy(entry => (Title: TitleOf(entry), entry.Plane))
            .Select(image => new NdTiffImage(image.Key.Title, image.Key.Plane, [.. image]))];

    /// <summary>Null for a plane that was never acquired.</summary>
    public NdTiffEntry? Find(int index)
    {
        var (volume, channel) = Math.DivRem(index, Size.Channels);
        return entries.GetValueOrDefault((channel / Plane.Samples, volume % Size.Slices, volume / Size.Slices));
    }

    private static string Along(NdTiffEntry entry, string axis) => entry.Axes.GetValueOrDefault(axis, "");

    private static string TitleOf(NdTiffEntry entry) => string.Join(", ", entry.Axes
        .Where(axis => axis.Key.ToLowerInvariant() is not (Channel or Slice or Time)).Select(axis => $"{axis.Key} {axis.Value}")
        .Order(StringComparer.Ordinal));

    // Numbers, which may be negative, are put in order. Names stay in the order of acquisition.
    private static Dictionary<string, int> Ranks(IEnumerable<NdTiffEntry> entries, string axis)
    {
        string[] places = [.. entries.Select(entry => Along(entry, axis)).Distinct()];
        IEnumerable<string> ordered = Array.TrueForAll(places, place => Number(place) is not null) ? places.OrderBy(Number) : places;
        return ordered.Index().ToDictionary(place => place.Item, place => place.Index);

        static long? Number(string place) => long.TryParse(place, CultureInfo.InvariantCulture, out long number) ? number : null;
    }
}

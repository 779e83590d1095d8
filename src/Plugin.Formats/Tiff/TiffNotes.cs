using System.Globalization;

namespace Faint.Formats.Tiff;

/// <summary>Our <see cref="Notes"/> in a TIFF's description, with those for what ImageJ or OME has no field for.</summary>
internal static class TiffNotes
{
    private const string Colour = Notes.Prefix + "colour", Mosaic = Notes.Prefix + "bayer-pattern", MosaicCard = "BAYERPAT";
    private const string Title = Notes.Prefix + "title", Acquired = Notes.Prefix + "acquired", Stage = Notes.Prefix + "stage-";
    private const string Exposures = Notes.Prefix + "exposures", Plane = Notes.Prefix + "plane-";

    /// <summary>The description of a frame whose rows came in that order, without what a TIFF cannot keep true or has no room for.</summary>
    public static FrameInfo Fitted(FrameInfo info, RowOrder original, WriteOptions options)
    {
        bool isTurned = original == RowOrder.BottomUp && !"BOTTOM-UP".Equals(info.Find("ROWORDER"), StringComparison.OrdinalIgnoreCase);
        if (isTurned || Text.Number(info.Find("XBAYROFF")) is not (null or 0) || Text.Number(info.Find("YBAYROFF")) is not (null or 0))
            info = info with { Metadata = [.. info.Metadata.Where(entry => entry.Key != MosaicCard)] };
        double letters = info.PlaneDetails.Sum(plane => (double)(plane.Label?.Length ?? 0));
        if (info.PlaneDetails.Count > Acquisition.MostPlanes || letters > Limits.HeaderBytes / 4)
        {
            options.Warn("the labels, times and stage positions of so many planes do not fit in a TIFF's header; split the series to keep them");
            info = info with { PlaneDetails = [] };
        }

        if (info.Description?.Length > Limits.HeaderBytes / 16)
        {
            options.Warn("the image's description is too long for a TIFF's header, and is left out; keep the input for it");
            info = info with { Description = null };
        }

        return info;
    }

    /// <summary>What both kinds of description hold.</summary>
    public static IEnumerable<(string Key, string Value)> Of(FrameInfo info) =>
        Stated((Colour, info.IsColour ? "true" : null), (Mosaic, info.Channels == 1 ? info.Find(MosaicCard) : null)).Concat(Notes.Of(info));

    public static FrameInfo Apply(FrameInfo info, Func<string, string?> find) => Notes.Apply(info, find) with
    {
        IsColour = info.Channels == 3 && (info.IsColour || find(Colour) == "true"),
        Metadata = find(Mosaic) is string pattern ? [.. info.Metadata, new MetadataEntry(MosaicCard, Text.Unescape(pattern))] : info.Metadata,
    };

    /// <summary>What OME has fields for, and ImageJ has not. A list has commas between its numbers, and nothing for an unknown one.</summary>
    public static IEnumerable<(string Key, string Value)> OfAcquisition(FrameInfo info) => Stated(
        (Title, info.Title), (Acquired, info.Acquired?.ToString("O", CultureInfo.InvariantCulture)),
        (Stage + "x", List([info.Position?.X])), (Stage + "y", List([info.Position?.Y])), (Stage + "z", List([info.Position?.Z])),
        (Exposures, List(info.ChannelDetails.Select(channel => channel.Exposure))),
        (Plane + "times", List(info.PlaneDetails.Select(plane => plane.Time))),
        (Plane + "exposures", List(info.PlaneDetails.Select(plane => plane.Exposure))),
        (Plane + "x", List(info.PlaneDetails.Select(plane => plane.Position?.X))),
        (Plane + "y", List(info.PlaneDetails.Select(plane => plane.Position?.Y))),
        (Plane + "z", List(info.PlaneDetails.Select(plane => plane.Position?.Z))));

    public static FrameInfo ApplyAcquisition(FrameInfo info, Func<string, string?> find)
    {
        double?[] exposures = Numbers(Exposures, info.Channels), times = Numbers(Plane + "times", info.Planes);
        double?[] own = Numbers(Plane + "exposures", info.Planes);
        double?[] x = Numbers(Plane + "x", info.Planes), y = Numbers(Plane + "y", info.Planes), z = Numbers(Plane + "z", info.Planes);
        info = info.WithChannels((channel, number) => channel with { Exposure = exposures[number] }) with
        {
            Title = find(Title) is string title ? Text.Unescape(title) : null,
            Acquired = Text.Date(find(Acquired)),
            Position = Acquisition.Position(Text.Number(find(Stage + "x")), Text.Number(find(Stage + "y")), Text.Number(find(Stage + "z"))),
        };
        return info.WithPlanes([.. times.Select((time, i) =>
            new PlaneDetail { Time = time, Exposure = own[i], Position = Acquisition.Position(x[i], y[i], z[i]) })]);

        double?[] Numbers(string key, int count) =>
            find(key)?.Split(',') is { } items && items.Length == count ? Array.ConvertAll(items, Text.Number) : new double?[count];
    }

    private static IEnumerable<(string Key, string Value)> Stated(params (string Key, string? Value)[] notes) =>
        notes.Where(note => !string.IsNullOrEmpty(note.Value)).Select(note => (note.Key, Text.Escape(note.Value!)));

    private static string? List(IEnumerable<double?> numbers) =>
        numbers.Any(number => number is not null) ? string.Join(',', numbers.Select(number => number is double known ? Text.Of(known) : "")) : null;
}

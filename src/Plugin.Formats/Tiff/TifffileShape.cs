using System.Text.Json;

namespace Faint.Formats.Tiff;

/// <summary>The description in which tifffile keeps the shape of a NumPy array, and the letters of its axes if it was told them.</summary>
internal sealed record TifffileShape(IReadOnlyList<(char Letter, int Length)> Axes, bool IsTruncated)
{
    private const char Unnamed = 'Q';

    public static TifffileShape? Parse(string? text)
    {
        JsonElement description = text is ['{', ..] ? LooseJson.Parse(text) : default;
        double?[] lengths = [.. description.Member("shape").Items().Select(length => length.Number())];
        if (lengths.Length < 2 || !Array.TrueForAll(lengths, length => length is >= 1 and <= int.MaxValue))
            return null;
        string? letters = description.Member("axes").Words()?.ToUpperInvariant();
        return new TifffileShape(
            [.. lengths.Select((length, axis) => (letters?.Length == lengths.Length ? letters[axis] : Unnamed, (int)length!))],
            description.Member("truncated").ValueKind == JsonValueKind.True);
    }

    /// <summary>The key page with the samples that count, and the order of the planes. Null if the shape is not that of these pages.</summary>
    public (KeyPage Key, PlaneOrder Order)? Apply(KeyPage key, bool isPlanar, int pages)
    {
        TiffPage page = key.Page;
        int samples = page.SamplesPerPixel;
        int[] own = samples == 1 ? [page.Height, page.Width] : isPlanar ? [samples, page.Height, page.Width] : [page.Height, page.Width, samples];
        List<(char Letter, int Length)> axes = [.. Axes];
        while (axes.Count > own.Length && axes[^1].Length == 1 && !EndsWith(axes, own))
            axes.RemoveAt(axes.Count - 1);
        if (!EndsWith(axes, own))
            return null;
        List<(char Letter, int Length)> outer = axes[..^own.Length];
        if (outer.Aggregate(1.0, (product, axis) => product * axis.Length) != pages && !(IsTruncated && pages == 1))
            return null;

        // Unless it is told otherwise, tifffile takes an axis of 4 before the rows for RGBA.
        char letter = axes[^own.Length].Letter;
        bool samplesAreAxis = samples > 1 && isPlanar && (letter is 'Z' or 'T' || (key.Alphas > 0 && letter != 'S'));
        if (samplesAreAxis)
        {
            outer.Add((letter, samples));
            key = key with { Alphas = 0, Info = key.Info with { Channels = samples, IsColour = false } };
        }

        return Named(outer) is { } named ? (key, PlaneOrder.Of([.. named, ('C', samplesAreAxis ? 1 : key.Info.Channels)])) : null;
    }

    private static bool EndsWith(List<(char Letter, int Length)> axes, int[] lengths) =>
        axes.TakeLast(lengths.Length).Select(axis => axis.Length).SequenceEqual(lengths);

    // One axis without a name is z, two are time and z, and three are time, z and channel.
    private static List<(char Letter, int Length)>? Named(List<(char Letter, int Length)> axes)
    {
        const string Known = "TZC";
        if (axes.Count > Known.Length)
            axes = axes.FindAll(axis => axis.Length > 1);
        if (axes.Count > Known.Length)
            return null;
        int unnamed = axes.Count(axis => !Known.Contains(axis.Letter, StringComparison.Ordinal));
        var free = new Queue<char>(Known.Intersect("ZTC".Except(axes.Select(axis => axis.Letter)).Take(unnamed)));
        return axes.ConvertAll(axis => Known.Contains(axis.Letter, StringComparison.Ordinal) ? axis : (free.Dequeue(), axis.Length));
    }
}

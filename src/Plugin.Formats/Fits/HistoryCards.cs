using System.Text.RegularExpressions;

namespace Faint.Formats.Fits;

/// <summary>The host's steps among a header's HISTORY cards. A card that starts with + goes on with the step before it.</summary>
internal sealed partial class HistoryCards
{
    private const string Key = "HISTORY", More = "+";

    private readonly Dictionary<MetadataEntry, int> stepsBefore = new(ReferenceEqualityComparer.Instance);

    public HistoryCards(IReadOnlyList<MetadataEntry> entries)
    {
        for (int next = 0; next < entries.Count;)
        {
            if (StepAt(entries, next) is var (step, cards))
            {
                Steps.Add(step);
                next += cards;
                continue;
            }

            stepsBefore[entries[next]] = entries[next].Key == Key ? Steps.Count : 0;
            Others.Add(entries[next++]);
        }
    }

    public List<string> Steps { get; } = [];

    /// <summary>Every card that is no part of a step.</summary>
    public List<MetadataEntry> Others { get; } = [];

    public static string Format(string step) => Card.Commentary(Key, step, More);

    /// <summary>How many steps must be written before this card, so that someone else's history keeps its place in time.</summary>
    public int StepsBefore(MetadataEntry entry) => stepsBefore.GetValueOrDefault(entry);

    // The longest run of cards that reads as a step and is broken where we would break it. So a user's "+5 ADU added" stays apart.
    private static (string Step, int Cards)? StepAt(IReadOnlyList<MetadataEntry> entries, int first)
    {
        if (entries[first].Key != Key || !entries[first].Value.StartsWith("faint ", StringComparison.Ordinal))
            return null;
        List<string> lines = [entries[first].Value];
        string text = lines[0];
        while (!Stamped().IsMatch(text) && entries.ElementAtOrDefault(first + lines.Count) is { Key: Key, Value: ['+', .. string rest] })
        {
            lines.Add(More + rest);
            text += rest;
        }

        for (; lines.Count > 0; lines.RemoveAt(lines.Count - 1))
        {
            string step = Text.Unescape(string.Concat(lines.Select((line, i) => i == 0 ? line : line[More.Length..])));
            if (HistoryEntry.FilterOf(step) is not null && Format(step) == string.Concat(lines.Select(line => $"{Key} {line}".PadRight(Card.Length))))
                return (step, lines.Count);
        }

        return null;
    }

    // Nothing follows a step's stamp.
    [GeneratedRegex(@" stamp=[0-9a-f]{24}\z", RegexOptions.RightToLeft)]
    private static partial Regex Stamped();
}

using System.Globalization;

namespace Faint.Host;

/// <summary>Small pieces of messages.</summary>
internal static class Words
{
    public static string Or(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => "nothing",
        [string only] => only,
        [.. var others, string last] => $"{string.Join(", ", others)} or {last}",
    };

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A word that a POSIX shell takes as it is.</summary>
    public static string ForShell(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./:,=+".Contains(letter))
        ? word
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>The cure for a name that is not known.</summary>
    public static string Suggest(string typed, IEnumerable<string> names, string otherwise) =>
        Nearest(typed, names) is string near ? $"did you mean {near}?" : otherwise;

    /// <summary>Names and headers can hold line breaks and escape codes, which must not reach a terminal as such.</summary>
    public static string OneLine(string text)
    {
        char[] letters = text.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
            letters[i] = char.IsControl(letters[i]) ? ' ' : letters[i];
        return new string(letters).TrimEnd();
    }

    /// <summary>The name that a typing mistake most likely meant, or null if none is close.</summary>
    private static string? Nearest(string typed, IEnumerable<string> names) => names
        .Select(name => (Name: name, Edits: Edits(typed.ToLowerInvariant(), name)))
        .Where(match => match.Edits <= Math.Max(1, typed.TrimStart('-').Length / 3))
        .OrderBy(match => match.Edits)
        .Select(match => match.Name)
        .FirstOrDefault();

    // Insertions, deletions, changes and swaps of neighbours.
    private static int Edits(string from, string to)
    {
        var cost = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[from.Length, to.Length];
    }
}

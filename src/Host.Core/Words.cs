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

    /// <summary>Names and headers can hold line breaks and escape codes, which must not reach a terminal as such.</summary>
    public static string OneLine(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)).TrimEnd();

    /// <summary>The name that a typing mistake most likely meant, or null if none is close.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names) => names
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

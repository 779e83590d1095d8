namespace Faint.Host.Plugins;

/// <summary>How users come upon filters: under their categories, or by a word.</summary>
internal static class Finder
{
    /// <summary>The category of those that declare none.</summary>
    public const string Other = "Other";

    // A search for "sharpening" or "deconvolved" should meet the keyword too, but one for "rlx" should not meet "rl".
    private const int ShortestStem = 4;

    private static readonly string[] Usual = [Categories.Restore, Categories.Prepare, Categories.Inspect, Categories.Baselines, Categories.Models];

    public static IEnumerable<IGrouping<string, Contribution>> ByCategory(IEnumerable<Contribution> items) =>
        InOrder(items).GroupBy(item => item.Category);

    /// <summary>The best match first. Descriptions count only where no name or keyword matches.</summary>
    public static List<Contribution> Search(IEnumerable<Contribution> items, string typed)
    {
        List<Contribution> found = Named(items, typed);
        return found.Count > 0 ? found : [.. InOrder(items).Where(item => Has(item.Description, typed.Trim()))];
    }

    /// <summary>The cure for a name that is no filter's. A keyword counts before a slip of the hand.</summary>
    public static string Suggest(string typed, IEnumerable<Contribution> items, IEnumerable<string> names, string otherwise) =>
        typed.Length >= ShortestStem && Named(items, typed) is [Contribution best, ..] ? $"did you mean {best.Name}?"
            : Words.Suggest(typed, names, otherwise);

    private static List<Contribution> Named(IEnumerable<Contribution> items, string typed) =>
        [.. InOrder(items).Select(item => (Item: item, Rank: Rank(item, typed.Trim()))).Where(match => match.Rank is not null)
            .OrderBy(match => match.Rank).Select(match => match.Item)];

    private static int? Rank(Contribution item, string typed) => item.Name.Equals(typed, StringComparison.OrdinalIgnoreCase) ? 0
        : Starts(item.Name, typed) ? 1
        : item.Declared.Keywords.Any(word => Starts(word, typed) || (word.Length >= ShortestStem && Starts(typed, word))) ? 2
        : Has(item.Name, typed) ? 3
        : null;

    // Of a category, the filters that ship with faint come first, since plugins are loaded in that order.
    private static IOrderedEnumerable<Contribution> InOrder(IEnumerable<Contribution> items) => items
        .OrderBy(item => Array.IndexOf(Usual, item.Category) is >= 0 and var place ? place : Usual.Length + (item.Category == Other ? 1 : 0));

    private static bool Starts(string text, string start) => text.StartsWith(start, StringComparison.OrdinalIgnoreCase);

    private static bool Has(string text, string part) => text.Contains(part, StringComparison.OrdinalIgnoreCase);
}

using System.Text.RegularExpressions;

namespace Faint.Plugins;

/// <summary>Tells the host's steps in <see cref="FrameInfo.History"/> from what people and other programs wrote there.</summary>
public static partial class HistoryEntry
{
    private const string Text = """
        "(?:[^"\\]|\\.)*"
        """;

    private const string Pair = $"""(?>[ ][^\s=|"]+=(?:{Text}|\[(?:{Text},?)*\]|[^\s"\[|][^\s"|]*))""";

    /// <summary>The filter of a step, which reads "faint VERSION FILTER KEY=VALUE... | KEY=VALUE...". Null for any other text.</summary>
    public static string? FilterOf(string entry) => Step().Match(entry) is { Success: true } step ? step.Groups[1].Value : null;

    [GeneratedRegex($@"^faint [0-9]+\.[0-9]+\.[0-9]+ ([a-z][a-z0-9-]*){Pair}*(?: \|{Pair}+)?\z")]
    private static partial Regex Step();
}

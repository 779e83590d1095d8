using System.Text.RegularExpressions;

namespace Faint.Host.Chains;

/// <summary>Text in which ${NAME} stands for a value and $$ for a dollar. What is put in is never looked at again.</summary>
internal static partial class Template
{
    public static string Escape(string text) => text.Replace("$", "$$", StringComparison.Ordinal);

    public static IEnumerable<string> Names(string text) => text.Contains('$')
        ? Reference().Matches(text).Where(match => match.Groups[1].Success).Select(match => match.Groups[1].Value.Trim())
        : [];

    /// <summary>The name, if the text is one reference and nothing else.</summary>
    public static string? Only(string text) => text.StartsWith("${", StringComparison.Ordinal) && text.IndexOf('}') == text.Length - 1
        ? text[2..^1].Trim()
        : null;

    public static string Fill(string text, Func<string, string> value) =>
        text.Contains('$') ? Reference().Replace(text, match => match.Groups[1].Success ? value(match.Groups[1].Value.Trim()) : "$") : text;

    [GeneratedRegex(@"\$\$|\$\{([^}]*)\}")]
    private static partial Regex Reference();
}

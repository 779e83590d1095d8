using System.CommandLine;

namespace Faint.Host.CommandLine;

/// <summary>One line of a help page, or several once it is wrapped.</summary>
internal sealed record HelpEntry(string Heading, string Name, string Text, bool IsEveryday = true)
{
    public static HelpEntry Of(string heading, Symbol symbol, bool isEveryday = true) =>
        new(heading, NameOf(symbol), symbol.Description ?? "", isEveryday);

    public static string NameOf(Symbol symbol) => symbol is not Option option ? symbol.Name
        : string.Join(", ", option.Aliases.Where(alias => alias is ['-', char letter] && char.IsLetter(letter)).Append(option.Name))
            + (option.HelpName is string value ? " " + value : "");
}

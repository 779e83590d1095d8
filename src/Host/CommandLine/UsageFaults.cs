using System.CommandLine;
using System.CommandLine.Parsing;
using Faint.Host.Plugins;

namespace Faint.Host.CommandLine;

/// <summary>Puts the first fault of a command line into one sentence, with the likeliest cure.</summary>
internal static class UsageFaults
{
    public static void Throw(ParseResult parsed, string[] args, Catalogue plugins)
    {
        if (parsed.Action is HelpPage && parsed.UnmatchedTokens.Count == 0)
            return;
        CommandResult command = parsed.CommandResult;
        bool atRoot = command == parsed.RootCommandResult;
        string help = $"run {PathOf(command)} --help";

        // The parser takes a flag that it does not know for one more input.
        IEnumerable<string> loose = command.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value);
        string? stray = (atRoot ? parsed.UnmatchedTokens.Take(1) : loose.Concat(parsed.UnmatchedTokens))
            .FirstOrDefault(word => word is ['-', _, ..] && args.TakeWhile(arg => arg != "--").Contains(word));
        if (stray is not null)
        {
            string flag = stray.Split('=')[0];
            IEnumerable<string> known = command.Command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name);
            throw new BadInputException($"{command.Command.Name} has no option {flag}; {Words.Suggest(flag, known, help + "-all")}");
        }

        if (parsed.UnmatchedTokens is [string extra, ..])
        {
            IEnumerable<string> names = command.Command.Subcommands.Select(item => item.Name);
            throw new BadInputException(atRoot
                ? $"there is no filter or command '{extra}'; {Finder.Suggest(extra, plugins.Subcommands, names, help)}"
                : $"{command.Command.Name} did not expect '{extra}'; {help}");
        }

        if (parsed.Errors is [ParseError first, ..])
        {
            throw new BadInputException(first.SymbolResult switch
            {
                OptionResult { IdentifierTokenCount: > 1 } twice => $"{twice.Option.Name} is given more than once; keep one",
                OptionResult { Tokens: [] } bare => $"{bare.Option.Name} needs a value; {help}",
                ArgumentResult { Tokens: [] } absent => $"{command.Command.Name} needs {absent.Argument.Name}; {help}",
                _ => $"{first.Message.TrimEnd('.')}; {help}",
            });
        }
    }

    /// <summary>Such as "faint plugin new".</summary>
    public static string PathOf(CommandResult inner) => (inner.Parent is CommandResult outer ? PathOf(outer) + " " : "") + inner.Command.Name;
}

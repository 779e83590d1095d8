using System.CommandLine;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class DescribeCommand
{
    public static System.CommandLine.Command Create(Session session)
    {
        var name = new Argument<string>("FILTER") { Description = "A filter or command.", Arity = ArgumentArity.ZeroOrOne };
        var json = new Option<bool>("--json") { Description = "Print JSON Schema." };
        var markdown = new Option<bool>("--markdown") { Description = "Print a reference page; without FILTER, of them all." };
        var command = new System.CommandLine.Command("describe", "Shows a filter's parameters.") { name, json, markdown };
        command.SetAction(parsed =>
        {
            IEnumerable<Contribution> all = session.Plugins.Subcommands;
            string? typed = parsed.GetValue(name);
            if (typed is null && !parsed.GetValue(markdown))
                throw new BadInputException("describe needs FILTER; run faint list");
            Contribution[] items = typed is null ? [.. all] : [all.FirstOrDefault(item => item.Name == typed) ?? throw new BadInputException(
                $"there is no filter '{typed}'; {Finder.Suggest(typed, all, all.Select(item => item.Name), "run faint list")}")];
            session.Terminal.Results.WriteLine(
                parsed.GetValue(markdown) ? Reference.Page(items) : parsed.GetValue(json) ? Json.Text(Schema.Of(items[0])) : InWords(items[0]));
        });
        return command;
    }

    private static string InWords(Contribution item) => string.Join(
        Environment.NewLine, [.. HelpPage.Wrap($"{item.Name}: {item.Description}"), .. HelpPage.Table(ContributedCommand.Entries(item))]);
}

using System.CommandLine;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class DescribeCommand
{
    public static System.CommandLine.Command Create(Catalogue catalogue, Terminal terminal)
    {
        var name = new Argument<string>("FILTER") { Description = "A filter or command." };
        var json = new Option<bool>("--json") { Description = "Print JSON Schema." };
        var command = new System.CommandLine.Command("describe", "Shows a filter's parameters.") { name, json };
        command.SetAction(parsed =>
        {
            string typed = parsed.GetRequiredValue(name);
            Contribution item = catalogue.Subcommands.FirstOrDefault(item => item.Name == typed) ?? throw new BadInputException(
                $"there is no filter '{typed}'; "
                + (Words.Nearest(
                    typed, catalogue.Subcommands.Select(item => item.Name)) is string near ? $"did you mean {near}?" : "run faint list"));
            if (parsed.GetValue(json))
            {
                terminal.Results.WriteLine(Json.Text(Schema.Of(item)));
                return;
            }

            terminal.Results.WriteLine($"{item.Name}: {item.Description}");
            foreach (Parameter parameter in item.Parameters)
            {
                string label = parameter.Declared.Positional ? parameter.Name.ToUpperInvariant() : "--" + parameter.Name;
                terminal.Results.WriteLine($"  {label,-17} {Schema.Help(parameter)}");
            }
        });
        return command;
    }
}

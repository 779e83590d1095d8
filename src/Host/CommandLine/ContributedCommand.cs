using System.CommandLine;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>Makes the subcommand for a plugin's filter or command from its declared parameters.</summary>
internal static class PluginCommand
{
    public static System.CommandLine.Command Create(Contribution contribution, HostOptions host, Session session)
    {
        var command = new System.CommandLine.Command(contribution.Name, contribution.Description);
        var inputs = new Argument<string[]>("INPUT") { Description = "The frames to filter.", Arity = ArgumentArity.OneOrMore };
        bool isFilter = contribution.Kind == ContributionKind.Filter;
        if (isFilter)
        {
            command.Add(inputs);
            command.Add(host.Output);
        }

        var readers = contribution.Parameters.ToDictionary(parameter => parameter.Name, parameter => Add(command, parameter));
        Option[] forFilters = isFilter ? [host.Report, host.Preview, host.Depth] : [];
        foreach (Option option in forFilters.Concat([host.Overwrite, host.Threads, host.Memory, host.Axes]))
            command.Add(option);

        command.SetAction(parsed =>
        {
            Session run = host.Apply(parsed, session);
            var arguments = new Arguments(contribution, readers.ToDictionary(pair => pair.Key, pair => pair.Value(parsed)), run.Files.Load);
            if (!isFilter)
            {
                arguments.Create<Faint.Plugins.Command>().Run(new CommandRun(contribution.Name, run));
                return 0;
            }

            string output = parsed.GetValue(host.Output) ?? throw new BadInputException($"{contribution.Name} needs an output; add -o FILE");
            var plan = new OutputPlan(
                parsed.GetRequiredValue(inputs), output, parsed.GetValue(host.Report), parsed.GetValue(host.Preview), arguments.Outputs, run.Files);
            return new Batch(arguments, run, plan, host.DepthOf(parsed)).Run();
        });
        return command;
    }

    // Returns how to get the parameter's text, which is empty if the user gave none.
    private static Func<ParseResult, IReadOnlyList<string>> Add(System.CommandLine.Command command, Parameter parameter)
    {
        string help = Schema.Help(parameter), flag = "--" + parameter.Name;
        string[] aliases = parameter.Declared.Letter == default ? [] : [$"-{parameter.Declared.Letter}"];
        if (parameter.Declared.Positional)
        {
            var argument = new Argument<string[]>(parameter.Name.ToUpperInvariant()) { Description = parameter.Declared.Description };
            command.Add(argument);
            return parsed => parsed.GetValue(argument) ?? [];
        }

        Option option = parameter.Kind switch
        {
            ParameterKind.Switch => new Option<bool>(flag, aliases),
            ParameterKind.Texts => new Option<string[]>(flag, aliases),
            _ => new Option<string>(flag, aliases) { HelpName = "VALUE" },
        };
        option.Description = help;
        command.Add(option);
        return parsed => parsed.GetResult(option) switch
        {
            null or { Implicit: true } => [],
            { Tokens: [] } => ["true"],
            var given => [.. given.Tokens.Select(token => token.Value)],
        };
    }
}

using System.CommandLine;
using Faint.Host.Chains;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

/// <summary>Makes the subcommand for a plugin's filter or command from its declared parameters.</summary>
internal static class ContributedCommand
{
    public static System.CommandLine.Command Create(Contribution contribution, RunOptions options, Session session)
    {
        var command = new ExplainedCommand(contribution.Name, contribution.Description);
        if (contribution.Example is string example)
            command.Examples.Add(example);
        bool isFilter = contribution.Kind == ContributionKind.Filter;
        if (isFilter)
            options.AddInputs(command);
        var readers = contribution.Parameters.Select(parameter => (parameter.Name, Read: Add(command, parameter))).ToList();
        command.Entries.AddRange(Entries(contribution));
        if (isFilter)
            options.AddOptions(command);
        else
            options.Host.AddTo(command);
        command.SetAction(parsed =>
        {
            var given = readers.Select(reader => (reader.Name, Values: reader.Read(parsed))).Where(read => read.Values.Count > 0)
                .ToDictionary(read => read.Name, read => new Given(read.Values));
            var arguments = new Arguments(contribution, given, session.Files);
            if (isFilter)
                return options.Run(new Chain([Step.Of(arguments)]), parsed, session);
            arguments.Create<Faint.Plugins.Command>().Run(new CommandRun(contribution.Name, options.Host.Apply(parsed, session)));
            return 0;
        });
        return command;
    }

    public static IEnumerable<HelpEntry> Entries(Contribution contribution) =>
        from section in Section.Of(contribution.Parameters)
        from parameter in section.Parameters
        select new HelpEntry(section.Title, NameOf(parameter), section.HelpOf(parameter), !parameter.Declared.Advanced);

    private static string NameOf(Parameter parameter) => parameter.Declared.Positional ? parameter.Flag
        : $"{(parameter.Declared.Letter == default ? "" : $"-{parameter.Declared.Letter}, ")}{parameter.Flag} {ValueName(parameter)}".TrimEnd();

    private static string? ValueName(Parameter parameter) => parameter.Kind switch
    {
        ParameterKind.Switch => null,
        ParameterKind.Integer or ParameterKind.Number or ParameterKind.Integers => "N",
        ParameterKind.Frame => "FILE",
        _ => parameter.Declared is { IsOutput: true } or { IsPath: true, Forms: [] } ? "FILE" : "VALUE",
    };

    // Returns how to get the parameter's text, which is empty if the user gave none.
    private static Func<ParseResult, IReadOnlyList<string>> Add(System.CommandLine.Command command, Parameter parameter)
    {
        string flag = "--" + parameter.Name;
        string[] aliases = parameter.Declared.Letter == default ? [] : [$"-{parameter.Declared.Letter}"];
        if (parameter.Declared.Positional)
        {
            var argument = new Argument<string[]>(parameter.Name.ToUpperInvariant());
            command.Add(argument);
            return parsed => parsed.GetValue(argument) ?? [];
        }

        Option option = parameter.Kind switch
        {
            ParameterKind.Switch => new Option<bool>(flag, aliases),
            ParameterKind.Texts => new Option<string[]>(flag, aliases),
            _ => new Option<string>(flag, aliases),
        };
        option.HelpName = ValueName(parameter);
        option.CompletionSources.Add([.. parameter.Choices.Keys, .. parameter.Declared.Forms.Where(form => !form.Contains(':'))]);
        command.Add(option);
        return parsed => parsed.GetResult(option) switch
        {
            null or { Implicit: true } => [],
            { Tokens: [] } => ["true"],
            var given => [.. given.Tokens.Select(token => token.Value)],
        };
    }
}

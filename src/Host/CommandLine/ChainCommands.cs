using System.CommandLine;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class ChainCommands
{
    public static System.CommandLine.Command Run(RunOptions options, Session session)
    {
        var path = new Argument<string>("CHAIN") { Description = "The chain, in YAML." };
        var set = new Option<string[]>("--set") { Description = "Give one of the chain's variables a value.", HelpName = "NAME=VALUE" };
        var command = new ExplainedCommand("run", "Runs a chain of filters over the inputs.");
        command.Examples.Add("faint run chain.yaml night/ -o restored/");
        command.Add(RunOptions.Files, path);
        options.AddInputs(command);
        command.Add(Section.General, set);
        options.AddOptions(command);
        command.SetAction(parsed =>
            options.Run(ChainFile.Read(parsed.GetRequiredValue(path), parsed.GetValue(set) ?? [], session.Plugins), parsed, session));
        return command;
    }

    public static System.CommandLine.Command History(Session session)
    {
        var path = new Argument<string>("FILE") { Description = "A result." };
        var command = new System.CommandLine.Command("history", "Prints the steps that made a file, as a chain that makes it again.") { path };
        command.SetAction(parsed =>
        {
            using OpenFrame file = session.Files.Open(parsed.GetRequiredValue(path));
            Record[] steps = [.. file.Frame.Info.History.Select(Record.Parse).OfType<Record>().Select(step => step.Pinned(session.Plugins))];
            if (Array.Find(steps, step => step[Record.SideFile] is not (null or Step.Save)) is { } other)
            {
                string side = other[Record.SideFile]!;
                session.Terminal.Warn($"{parsed.GetValue(path)} comes from the {side} of {other.Filter}, and the chain gives that step's result; "
                    + $"ask for the {side} too");
            }

            session.Terminal.Results.Write(steps.Length > 0 ? ChainText.Of(steps) : throw new BadInputException(
                $"{parsed.GetValue(path)} records no step of faint's; give a result that was saved as FITS, TIFF or PNG"));
        });
        return command;
    }

    public static System.CommandLine.Command Schema(Session session)
    {
        var command = new System.CommandLine.Command("schema", "Prints the JSON Schema of chains, for an editor.");
        command.SetAction(_ => session.Terminal.Results.WriteLine(Json.Text(ChainSchema.Of(session.Plugins))));
        return command;
    }
}

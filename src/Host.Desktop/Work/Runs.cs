using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Desktop.Work;

/// <summary>Runs filters on whole frames for the window, on whatever thread calls it.</summary>
internal static class Runs
{
    /// <summary>Applies a filter exactly as a chain's step would, and writes the files that its parameters name.</summary>
    public static State Apply(Arguments arguments, Frame input, string? axes, Session session, Action<double> progress, Action<double> objective)
    {
        var spool = new Spool(State.HeldBytes);
        try
        {
            foreach (var (name, path) in arguments.Outputs)
            {
                session.Files.CheckName(path, arguments.Target.Parameters.Single(parameter => parameter.Name == name));
                session.Files.CheckOutput(path, overwrite: false);
            }

            using var printed = new StringWriter();
            var run = new FilterRun(arguments, PrintingTo(printed, session), progress) { Reports = false, IsInWindow = true, Objective = objective };
            Frame result = spool.Hold(run.Apply(input), session.Cancellation);
            foreach (var (name, path) in arguments.Outputs)
            {
                if (run.Images.TryGetValue(name, out Frame? image))
                    session.Files.Write(image, path, new WriteOptions { Warn = run.Warn }, overwrite: false);
                if (run.Tables.TryGetValue(name, out Action<TextWriter>? table))
                    OutputFile.WriteText(path, overwrite: false, table);
            }

            Record record = Record.Of(new BoundStep(Step.Of(arguments), arguments, new Dictionary<string, string>()), run)
                .With(Step.Axes, axes).With(Step.Memory, session.Memory == Session.DefaultMemory ? null : $"{session.Memory / 1024.0}KB");
            result = result.With(result.Info with { History = [.. input.Info.History, record.ToString()] });
            var findings = new Findings(arguments, input, result, record, run, printed.ToString());
            findings.Take(run);
            return new State(result, spool) { Step = record, Findings = findings, UnstoredImage = OpenImages.Unstored(arguments) };
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    /// <summary>Runs a step again for one more of its outputs. No file is written.</summary>
    public static FilterRun Repeat(Findings findings, Parameter output, Session session, Action<double> progress)
    {
        Dictionary<string, Given> given = WithoutOutputs(findings.Arguments);
        given[output.Name] = new Given(output.Name + (output.Declared.TextExtension ?? ".fits"));
        var run = new FilterRun(new Arguments(findings.Arguments.Target, given, session.Files), PrintingTo(TextWriter.Null, session), progress)
        {
            Reports = false,
        };
        Frame result = run.Apply(findings.Input);
        for (int plane = 0; plane < result.Info.Planes; plane++)
        {
            session.Cancellation.ThrowIfCancellationRequested();
            result.ReadPlane(plane);
        }

        return run;
    }

    public static Dictionary<string, Given> WithoutOutputs(Arguments arguments) =>
        arguments.Given.Where(pair => !arguments.Outputs.ContainsKey(pair.Key)).ToDictionary();

    public static Session PrintingTo(TextWriter printed, Session session) =>
        session with { Terminal = new Terminal(printed, TextWriter.Null, interactive: false) };
}

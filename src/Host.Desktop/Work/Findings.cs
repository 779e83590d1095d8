using Faint.Host.Chains;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Desktop.Work;

/// <summary>What a run has left beside its result: its verdict, what it said, and its other outputs.</summary>
internal sealed class Findings(Arguments arguments, Frame input, Frame result, Record step, FilterRun run, string printed)
{
    /// <summary>The names under which its input and its result open, beside the outputs.</summary>
    public const string InputName = "input", ResultName = "result";

    public Arguments Arguments => arguments;

    public Frame Input => input;

    public Frame Result => result;

    public PlaneReport? Report { get; } = run.ReportOf(0);

    public IReadOnlyList<string> Warnings { get; } = run.Warnings;

    public IReadOnlyDictionary<string, string> Estimates { get; } = run.Estimates;

    /// <summary>The verdict, and whatever the filter printed.</summary>
    public string Summary { get; } = Summarise(run, printed);

    public OrderedDictionary<string, Frame> Images { get; } = [];

    public OrderedDictionary<string, Table> Tables { get; } = [];

    /// <summary>The outputs that the filter makes only when it is asked to, which takes another run.</summary>
    public IEnumerable<Parameter> Unmade => arguments.Target.Parameters.Where(parameter =>
        parameter.Declared.IsOutput && parameter.Applies(arguments.Given) && !Images.ContainsKey(parameter.Name)
            && !Tables.ContainsKey(parameter.Name));

    /// <summary>Whether its step has been closed, so that its frames can no longer be read.</summary>
    public bool IsClosed { get; set; }

    public static string Summarise(FilterRun run, string printed) => string.Join('\n', new[] { run.Verdict?.ToString(), printed.Trim() }
        .Where(part => !string.IsNullOrEmpty(part)));

    /// <summary>Keeps the outputs that it does not have yet. Every plane of that run's result must have been read.</summary>
    public void Take(FilterRun finished)
    {
        foreach (var (name, image) in finished.Images)
        {
            string entry = step.Finding(Record.SideFile, name).ToString();
            Images.TryAdd(name, image.With(image.Info with { History = [.. input.Info.History, entry] }));
        }

        foreach (var (name, write) in finished.Tables.Where(pair => !Tables.ContainsKey(pair.Key)))
        {
            string? extension = arguments.Target.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Declared.TextExtension;
            Tables[name] = new Table(name, extension ?? ".csv", write);
        }
    }
}

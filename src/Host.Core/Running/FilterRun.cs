using System.Diagnostics;
using System.Text.Json.Nodes;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Parameters;

namespace Faint.Host.Running;

/// <summary>The host's side of one filter on one frame. It gathers what the filter says into a report.</summary>
internal sealed class FilterRun(Arguments arguments, Session session, Action<double> progress) : FilterContext
{
    private const long HeldBytes = 16 << 20;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly SettledValues settled = new(arguments);
    private readonly SortedDictionary<int, PlaneReport> planes = [];
    private readonly FigureMean chiSquare = new(Verdict.ChiSquareName), fluxRatio = new(Verdict.FluxRatioName), psfFwhm = new(Verdict.PsfFwhmName);
    private readonly List<string> warnings = [];
    private readonly HashSet<string> warned = [], ignored = [];
    private readonly Dictionary<string, string> dependencies = [];

    /// <summary>The frames that the filter gave for its output parameters.</summary>
    public Dictionary<string, Frame> Images { get; } = [];

    /// <summary>Likewise its text, such as a catalogue.</summary>
    public Dictionary<string, Action<TextWriter>> Tables { get; } = [];

    /// <summary>Its <see cref="Provenance"/>, once it has been applied.</summary>
    public OrderedDictionary<string, string> MadeWith => Provenance.Of(arguments, dependencies, session);

    /// <summary>Goes before each message, to tell the files of a batch apart.</summary>
    public string Prefix { get; init; } = "";

    /// <summary>Every parameter's value, as given, by default or as the filter settled it.</summary>
    public JsonObject Parameters => settled.Values;

    /// <summary>What the filter settled by other means than a default, each with its origin.</summary>
    public Dictionary<string, string> Estimates => settled.Estimates;

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Of the planes that have been read so far. Null for a filter that reports none of its figures.</summary>
    public Verdict? Verdict => (chiSquare.Value ?? fluxRatio.Value ?? psfFwhm.Value) is null
        ? null
        : new Verdict(chiSquare.Value, fluxRatio.Value, psfFwhm.Value);

    /// <summary>Whether the report will be asked for. If not, a long series keeps only a few planes' figures.</summary>
    public bool Reports { get; init; } = true;

    /// <summary>Hears each iteration's objective as it is reached.</summary>
    public Action<double>? Objective { get; init; }

    /// <summary>A plane whose figures are kept in any case.</summary>
    public int Shown { get; set; }

    /// <summary>How the user's limit was divided, so that a refusal can name the whole.</summary>
    public MemoryBudget? Budget { get; init; }

    /// <summary>Whether a window will show the outputs.</summary>
    public bool IsInWindow { get; init; }

    public override bool ShowsOutputs => IsInWindow;

    public override TextWriter Results => session.Terminal.Results;

    public override int Threads => session.Threads;

    public override long Memory => session.Memory;

    public override CancellationToken Cancellation => session.Cancellation;

    public override void Progress(double done) => progress(done);

    public override void Reached(double objective) => Objective?.Invoke(objective);

    public override void Inform(string message) => session.Terminal.Inform(Prefix + message);

    public override void Warn(string message)
    {
        lock (warnings)
        {
            // Each plane of a series would repeat a warning with its own figures.
            if (!warned.Add(string.Concat(message.Where(char.IsLetter))))
                return;
            warnings.Add(message);
        }

        session.Terminal.Warn(Prefix + message);
    }

    public override void Resolve(string parameter, double value, string origin) => settled.Set(parameter, Json.Number(value), origin);

    public override void Resolve(string parameter, string value, string origin) => settled.Set(parameter, value, origin);

    public override void Resolve(string parameter, IReadOnlyList<double> values, IReadOnlyList<string> origins) =>
        settled.Set(parameter, values, origins);

    public override void Attach(string parameter, Frame frame) => Images[parameter] = frame;

    public override void AttachText(string parameter, Action<TextWriter> write) => Tables[parameter] = write;

    public override void DependsOn(string name, string digest) => dependencies[name] = digest;

    // A filter may keep the frame for a later input, so its file is closed only when nothing uses it.
    public override Frame Hold(Frame frame) => new Spool(HeldBytes).Hold(frame, Cancellation);

    public override void Ignore(string reason, params IEnumerable<string> parameters)
    {
        string[] given = [.. parameters.Where(name => arguments.Given.ContainsKey(name) && !IsPinned(name)).Select(name => "--" + name)];
        lock (ignored)
            ignored.UnionWith(given);
        if (given.Length > 0)
            Warn($"{string.Join(", ", given)} {(given.Length > 1 ? "have" : "has")} no effect {reason}");
    }

    public override void Record(PlaneReport report)
    {
        lock (planes)
        {
            chiSquare.Add(report);
            fluxRatio.Add(report);
            psfFwhm.Add(report);
            if (Reports || report.Plane == Shown || report.Objective.Count > Iterations() || planes.Count == 0)
                planes[report.Plane] = report;
        }
    }

    /// <summary>The filter's result. Its planes may be computed only when they are read. Only a combiner takes several inputs.</summary>
    public Frame Apply(params IReadOnlyList<Frame> inputs)
    {
        Frame result = inputs is [Frame input] ? arguments.Create<Filter>().Apply(input, this) : arguments.Create<Combiner>().Combine(inputs, this);
        WarnOfIdleParameters();
        string[] found = [.. Estimates.Select(pair => $"{pair.Key} {pair.Value}")];
        if (found.Length > 0)
            Inform(string.Join(", ", found));
        return result;
    }

    /// <summary>Stops the clock, once every plane has been read.</summary>
    public void Finish() => clock.Stop();

    /// <summary>The report that covers a plane: its own, or that of the group that it is in.</summary>
    public PlaneReport? ReportOf(int plane) => planes.GetValueOrDefault(plane) ?? planes.Values.FirstOrDefault();

    /// <summary>The end of a line on how it went.</summary>
    public string Summary() => Iterations() > 0 ? $", {Iterations()} iterations (stop: {Stop()})" : "";

    public JsonObject Report(string input, string output)
    {
        // A plane that has stopped keeps its last value, so the sum falls wherever every plane does.
        IEnumerable<double> objective = Enumerable.Range(0, Iterations()).Select(iteration => planes.Values
            .Where(plane => plane.Objective.Count > 0).Sum(plane => plane.Objective[Math.Min(iteration, plane.Objective.Count - 1)]));
        var report = new JsonObject
        {
            ["version"] = Product.Version,
            ["filter"] = arguments.Target.Name,
            ["input"] = input,
            ["output"] = output,
        };
        settled.AddTo(report);
        report["objective"] = Json.Array(objective);
        report["iterations"] = Iterations();
        report["stop"] = Stop();
        report["seconds"] = Math.Round(clock.Elapsed.TotalSeconds, 3);
        report["warnings"] = Json.Array(warnings);
        if (Verdict is { } verdict)
            report["verdict"] = verdict.ToJson();
        if (planes.Count == 1)
            AddFigures(report, planes.Values.Single());
        else if (planes.Count > 1)
            report["planes"] = new JsonArray([.. planes.Values.Select(Describe)]);
        return report;
    }

    private static JsonObject Describe(PlaneReport plane) => AddFigures(
        new JsonObject
        {
            ["plane"] = plane.Plane,
            ["objective"] = Json.Array(plane.Objective),
            ["iterations"] = plane.Objective.Count,
            ["stop"] = plane.Stop ?? "done",
        },
        plane);

    private static JsonObject AddFigures(JsonObject report, PlaneReport plane)
    {
        foreach (var (name, value) in plane.Figures)
            report.TryAdd(name, Json.Number(value));
        if (plane.Phases.Count > 0)
            report.TryAdd("phase", Json.Array(plane.Phases.Select(phase => (double)phase)));
        foreach (var (name, values) in plane.Series)
            report.TryAdd(name, Json.Array(values));
        return report;
    }

    public int Iterations() => planes.Values.Select(plane => plane.Objective.Count).DefaultIfEmpty().Max();

    protected override double LimitFor(double memory) => Budget?.LimitFor(memory) ?? memory;

    // The filter has spoken first, since it may know a better reason.
    private void WarnOfIdleParameters()
    {
        var idle = arguments.Target.Parameters
            .Where(parameter => arguments.Given.ContainsKey(parameter.Name) && !ignored.Contains(parameter.Flag))
            .ToLookup(parameter => parameter.Conditions.FirstOrDefault(condition => !condition.Holds(arguments.Given))?.ToString());
        foreach (var group in idle.Where(group => group.Key is not null))
            Ignore($"without {group.Key}", group.Select(parameter => parameter.Name));
    }

    // faint history gives such a value to every old step, whatever its method.
    private bool IsPinned(string name) =>
        arguments.Target.Parameters.Any(parameter => parameter.Name == name && parameter.Declared.Formerly == arguments.Given[name].Texts[0]);

    private string Stop() => planes.Values.MaxBy(plane => plane.Objective.Count)?.Stop ?? "done";
}

using System.Diagnostics;
using System.Text.Json.Nodes;
using Faint.Host.Parameters;

namespace Faint.Host.Running;

/// <summary>The host's side of one filter on one frame. It gathers what the filter says into a report.</summary>
internal sealed class FilterRun(Arguments arguments, Session session, Action<double> progress) : FilterContext
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly JsonObject parameters = arguments.ToJson(), origins = [];
    private readonly SortedDictionary<int, PlaneReport> planes = [];
    private readonly List<string> warnings = [];

    /// <summary>Goes before each message, to tell the files of a batch apart.</summary>
    public string Prefix { get; init; } = "";

    /// <summary>The frames for output parameters, by name.</summary>
    public Dictionary<string, Frame> Attached { get; } = [];

    public override TextWriter Results => session.Terminal.Results;

    public override int Threads => session.Threads;

    public override long Memory => session.Memory;

    public override CancellationToken Cancellation => session.Cancellation;

    public override void Progress(double done) => progress(done);

    public override void Inform(string message) => session.Terminal.Inform(Prefix + message);

    public override void Warn(string message)
    {
        lock (warnings)
        {
            if (warnings.Contains(message))
                return;
            warnings.Add(message);
        }

        session.Terminal.Warn(Prefix + message);
    }

    public override void Resolve(string parameter, double value, string origin) =>
        (parameters[parameter], origins[parameter]) = (Json.Number(value), origin);

    public override void Resolve(string parameter, string value, string origin) =>
        (parameters[parameter], origins[parameter]) = (value, origin);

    public override void Attach(string parameter, Frame frame) => Attached[parameter] = frame;

    public override void Record(PlaneReport report)
    {
        lock (planes)
            planes[report.Plane] = report;
    }

    /// <summary>The filter's result, with this step added to its history.</summary>
    public Frame Apply(Frame input)
    {
        Frame result = arguments.Create<Filter>().Apply(input, this);
        string[] found =
            [.. origins.Where(pair => (string?)pair.Value != "default").Select(pair => $"{pair.Key} {parameters[pair.Key]} ({pair.Value})")];
        if (found.Length > 0)
            Inform(string.Join(", ", found));
        IEnumerable<string> values = parameters.Where(pair => pair.Value is not null).Select(pair => $" {pair.Key}={Json.Plain(pair.Value!)}");
        string step = $"faint {Product.Version} {arguments.Target.Name}{string.Concat(values)}";
        return result.With(result.Info with { History = [.. result.Info.History, step] });
    }

    /// <summary>The report that covers a plane: its own, or that of the group that it is in.</summary>
    public PlaneReport? ReportOf(int plane) => planes.GetValueOrDefault(plane) ?? planes.Values.FirstOrDefault();

    /// <summary>One line on how it went.</summary>
    public string Summary()
    {
        int iterations = Iterations();
        return $"{clock.Elapsed.TotalSeconds:F1} s" + (iterations > 0 ? $", {iterations} iterations (stop: {Stop()})" : "");
    }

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
            ["parameters"] = parameters.DeepClone(),
            ["origins"] = origins.DeepClone(),
            ["objective"] = Json.Array(objective),
            ["iterations"] = Iterations(),
            ["stop"] = Stop(),
            ["seconds"] = Math.Round(clock.Elapsed.TotalSeconds, 3),
            ["warnings"] = Json.Array(warnings),
        };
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

    private int Iterations() => planes.Values.Select(plane => plane.Objective.Count).DefaultIfEmpty().Max();

    private string Stop() => planes.Values.MaxBy(plane => plane.Objective.Count)?.Stop ?? "done";
}

using System.Text.Json.Nodes;
using Faint.Host.Running;

namespace Faint.Host.Batches;

internal enum Status
{
    Done,
    Skipped,
    Failed,
}

/// <summary>How one input of a batch ended.</summary>
internal sealed record Outcome(string Input, string Output, Status Status)
{
    public double? Seconds { get; init; }

    public int? Iterations { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string? Error { get; init; }

    public Verdict? Verdict { get; init; }

    /// <summary>The result's stamp, by which a resumed run finds these figures again.</summary>
    public string? Stamp { get; init; }

    /// <summary>Kept only where --report asks for it.</summary>
    public JsonObject? Report { get; init; }

    public JsonObject ToJson() => new()
    {
        ["input"] = Input,
        ["output"] = Output,
        ["status"] = Status.ToString().ToLowerInvariant(),
        ["seconds"] = Seconds,
        ["iterations"] = Iterations,
        ["warnings"] = Json.Array(Warnings),
        ["error"] = Error,
        [Verdict.ChiSquareName] = Verdict?.ChiSquare,
        [Verdict.FluxRatioName] = Verdict?.FluxRatio,
        [Verdict.PsfFwhmName] = Verdict?.PsfFwhm,
        [Chains.Record.Stamp] = Stamp,
    };

    /// <summary>The figures of a summary's row or of a report, as a skipped file has them.</summary>
    public static Outcome Skipped(JsonObject earlier)
    {
        bool isReport = earlier.ContainsKey("parameters");
        JsonNode? figures = isReport ? earlier["verdict"] : earlier;
        var verdict = new Verdict(Figure(Verdict.ChiSquareName), Figure(Verdict.FluxRatioName), Figure(Verdict.PsfFwhmName));
        return new Outcome("", "", Status.Skipped)
        {
            Seconds = (double?)earlier["seconds"],
            Iterations = earlier["steps"] is JsonArray steps ? steps.Sum(step => (int?)step?["iterations"]) : (int?)earlier["iterations"],
            Warnings = [.. (earlier["warnings"]?.AsArray() ?? []).Select(warning => $"{warning}")],
            Verdict = verdict is (null, null, null) ? null : verdict,
            Stamp = (string?)earlier[Chains.Record.Stamp],
            Report = isReport ? earlier : null,
        };

        double? Figure(string name) => (double?)figures?[name];
    }

    /// <summary>Its entry in the report of several files.</summary>
    public JsonObject ToReport()
    {
        JsonObject report = Report?.DeepClone().AsObject() ?? ToJson();
        if (Status != Status.Skipped || Report is null)
            return report;
        foreach (JsonObject part in (report["steps"]?.AsArray() ?? []).OfType<JsonObject>().Append(report))
            (part["input"], part["output"]) = (Input, Output);
        foreach (var (key, value) in ToJson())
            report.TryAdd(key, value?.DeepClone());
        return report;
    }
}

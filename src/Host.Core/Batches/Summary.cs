using System.Globalization;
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
    };
}

/// <summary>--summary: a row for each input.</summary>
internal static class Summary
{
    // Scripts count the columns, so a new one goes last.
    private const string Columns = "input,output,status,seconds,iterations,warnings,error,"
        + $"{Verdict.ChiSquareName},{Verdict.FluxRatioName},{Verdict.PsfFwhmName}";

    public static bool Takes(string path) => Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".json";

    public static string Line(IReadOnlyCollection<Outcome> outcomes) => string.Join(", ", Enum.GetValues<Status>()
        .Select(status => $"{outcomes.Count(outcome => outcome.Status == status)} {status.ToString().ToLowerInvariant()}"));

    public static string Text(string path, IReadOnlyCollection<Outcome> outcomes)
    {
        if (path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
            return string.Concat(outcomes.Select(Row).Prepend(Columns + "\r\n"));
        var summary = new JsonObject { ["version"] = Product.Version };
        foreach (Status status in Enum.GetValues<Status>())
            summary[status.ToString().ToLowerInvariant()] = outcomes.Count(outcome => outcome.Status == status);
        summary["files"] = new JsonArray([.. outcomes.Select(outcome => outcome.ToJson())]);
        return Json.Text(summary) + "\n";
    }

    private static string Row(Outcome outcome) => string.Create(
        CultureInfo.InvariantCulture,
        $"{Cell(outcome.Input)},{Cell(outcome.Output)},{outcome.Status.ToString().ToLowerInvariant()},{outcome.Seconds},{outcome.Iterations},"
        + $"{Cell(string.Join(" | ", outcome.Warnings))},{Cell(outcome.Error ?? "")},"
        + $"{outcome.Verdict?.ChiSquare:G6},{outcome.Verdict?.FluxRatio:G6},{outcome.Verdict?.PsfFwhm:G6}\r\n");

    // A spreadsheet takes text that starts like a formula for one, unless an apostrophe comes first.
    private static string Cell(string text) => text.Length == 0 ? ""
        : $"\"{(text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}

using System.Globalization;
using System.Text.Json.Nodes;
using Faint.Host.Running;
using Microsoft.VisualBasic.FileIO;

namespace Faint.Host.Batches;

/// <summary>--summary: a row for each input.</summary>
internal static class Summary
{
    // Scripts count the columns, so a new one goes last.
    private const string FirstColumns = "input,output,status,seconds,iterations,warnings,error";
    private const string Columns = $"{FirstColumns},{Verdict.ChiSquareName},{Verdict.FluxRatioName},{Verdict.PsfFwhmName},{Chains.Record.Stamp}";
    private const string BetweenWarnings = " | ";

    public static bool Takes(string path) => Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".json";

    /// <summary>Whether a line is the header of a summary that this release or an earlier one wrote.</summary>
    public static bool IsHeader(string line) => line.Length >= FirstColumns.Length && $"{Columns},".StartsWith(line + ",", StringComparison.Ordinal);

    /// <summary>The rows of a CSV summary, in the form of a JSON one's.</summary>
    public static IEnumerable<JsonObject> ReadRows(string path)
    {
        using var parser = new TextFieldParser(path) { Delimiters = [","], TrimWhiteSpace = false };
        string[] names = parser.ReadFields() ?? [];
        while (parser.ReadFields() is { } cells)
            yield return new(names.Zip(cells).Where(cell => cell.Second.Length > 0).Select(cell => KeyValuePair.Create(cell.First, Value(cell))));

        static JsonNode? Value((string Name, string Text) cell) => cell switch
        {
            ("warnings", string text) => Json.Array((text.StartsWith('\'') && IsFormula(text[1..]) ? text[1..] : text).Split(BetweenWarnings)),
            ("input" or "output" or "status" or "error" or Chains.Record.Stamp, string text) => text,
            (_, string number) => JsonNode.Parse(number),
        };
    }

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
        + $"{Cell(string.Join(BetweenWarnings, outcome.Warnings))},{Cell(outcome.Error ?? "")},"
        + $"{outcome.Verdict?.ChiSquare:G6},{outcome.Verdict?.FluxRatio:G6},{outcome.Verdict?.PsfFwhm:G6},{Cell(outcome.Stamp ?? "")}\r\n");

    // A spreadsheet takes text that starts like a formula for one, unless an apostrophe comes first.
    private static string Cell(string text) => text.Length == 0 ? ""
        : $"\"{(IsFormula(text) ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static bool IsFormula(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..];
}

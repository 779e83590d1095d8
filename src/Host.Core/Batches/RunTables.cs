using System.Text.Json;
using System.Text.Json.Nodes;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Host.Batches;

/// <summary>
/// A run's report and summary. A resumed run takes the figures of the files that it skips from the earlier ones. These are written last,
/// so until then each outcome also goes into a journal, which a killed run leaves for the next.
/// </summary>
internal sealed class RunTables
{
    private readonly Dictionary<string, Outcome> earlier = [];
    private readonly Lock gate = new();
    private readonly Request request;
    private readonly Session session;
    private readonly string? journal;

    public RunTables(Request request, Session session)
    {
        (this.request, this.session) = (request, session);
        if (request.IsMany && request.Tables.FirstOrDefault() is string table)
            journal = OutputFile.Hidden(RealPath.Of(table), ".faint-journal");
        if (!request.Resume)
            return;

        // A report holds all that a summary does, so it has the last word.
        IEnumerable<Outcome> known = request.Tables.SelectMany(path => Read(path) ?? []).Concat(ReadJournal());
        foreach (Outcome outcome in known.Where(outcome => outcome.Stamp is not null).OrderBy(outcome => outcome.Report is not null))
            earlier[outcome.Stamp!] = outcome;
    }

    /// <exception cref="BadInputException">A resumed run finds a file there that is no table of faint's.</exception>
    public static bool MayReplace(string path, Request request, Session session) => session.Overwrite
        || (request.Resume && File.Exists(RealPath.Of(path)) && (Read(path) is not null ? true : throw JobFiles.NotOurs(path)));

    /// <summary>Empty where the file cannot be read.</summary>
    public static string FirstLine(string path) => Reading(path, () => File.ReadLines(path).FirstOrDefault()) ?? "";

    /// <summary>The outcome of a job whose files are fresh. Null if the report lacks its figures, so that it has to run again.</summary>
    public Outcome? Skip(Job job, string stamp)
    {
        Outcome known = earlier.GetValueOrDefault(stamp) ?? new Outcome("", "", Status.Skipped) { Stamp = stamp };
        return request.Report is not null && known.Report is null ? null : known with { Input = job.Input, Output = job.Output };
    }

    public void Note(Outcome outcome)
    {
        if (journal is null || outcome.Status != Status.Done)
            return;
        try
        {
            // The line starts with its break, since a kill may have cut the last one short.
            lock (gate)
                File.AppendAllText(journal, "\n" + JournalLine(outcome));
        }
        catch (Exception fault) when (WriteFault.Is(fault))
        {
            // The tables are beside it, and will name the fault if it lasts.
        }
    }

    /// <summary>A run that was cut short keeps, in the journal, the earlier figures of the files that it did not reach.</summary>
    public void Write(IReadOnlyCollection<Outcome> outcomes, bool isComplete)
    {
        Outcome[] unreached = isComplete ? [] : [.. earlier.Values.ExceptBy(outcomes.Select(outcome => outcome.Stamp), outcome => outcome.Stamp)];
        if (journal is not null && unreached.Length > 0)
            OutputFile.WriteText(journal, overwrite: true, string.Join('\n', unreached.Concat(outcomes).Select(JournalLine)));
        if (request.Summary is string summary && outcomes.Count > 0)
            WriteTable(summary, Summary.Text(summary, outcomes));
        if (request.Report is string report && Report(outcomes) is { } content)
            WriteTable(report, Json.Text(content) + "\n");
        if (journal is not null && unreached.Length == 0)
            File.Delete(journal);
    }

    private static string JournalLine(Outcome outcome) => Json.Line(outcome.Report ?? outcome.ToJson());

    // Null for a file that is no report or summary of faint's.
    private static List<Outcome>? Read(string path) => Reading(path, () =>
    {
        if (Summary.IsHeader(FirstLine(path)))
            return Summary.ReadRows(path).Select(Outcome.Skipped).ToList();
        using FileStream stream = File.OpenRead(path);
        if (JsonNode.Parse(stream) is not JsonObject table || !Version.TryParse((string?)table["version"], out _))
            return null;
        JsonNode?[] rows = table["files"] is JsonArray files ? [.. files] : [table];
        return Array.TrueForAll(rows, IsRow) ? [.. rows.Select(row => Outcome.Skipped(row!.AsObject()))] : null;
    });

    private static bool IsRow(JsonNode? node) =>
        node is JsonObject row && Array.TrueForAll(["input", "output", "iterations", "warnings"], row.ContainsKey);

    private static T? Reading<T>(string path, Func<T?> read)
        where T : class
    {
        try
        {
            FileStatus.CheckReadable(path);
            return read();
        }
        catch (Exception fault) when (fault is BadInputException or IOException or UnauthorizedAccessException or JsonException or FormatException
            or InvalidOperationException or ArgumentException or Microsoft.VisualBasic.FileIO.MalformedLineException)
        {
            return null;
        }
    }

    private IEnumerable<Outcome> ReadJournal() => journal is null ? [] : (Reading(journal, () => File.ReadAllLines(journal)) ?? [])
        .Where(line => line.Length > 0).Select(line => Reading(journal, () => Outcome.Skipped(JsonNode.Parse(line)!.AsObject()))).OfType<Outcome>();

    // A lone input that was skipped, or that failed, leaves the report as it is.
    private JsonObject? Report(IReadOnlyCollection<Outcome> outcomes) => request.IsMany
        ? new JsonObject { ["version"] = Product.Version, ["files"] = new JsonArray([.. outcomes.Select(outcome => outcome.ToReport())]) }
        : outcomes.FirstOrDefault(outcome => outcome.Status == Status.Done)?.Report;

    private void WriteTable(string path, string text) => OutputFile.WriteText(path, MayReplace(path, request, session), text);
}

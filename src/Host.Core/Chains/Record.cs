using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Faint.Host.Parameters;
using Faint.Host.Running;

namespace Faint.Host.Chains;

/// <summary>
/// One step as a frame's history has it: "faint VERSION FILTER GIVEN... | FOUND...". What was given, in a chain's own words, is all
/// that a replay needs. After the bar come the defaults and estimates, and the step's <see cref="Provenance"/>.
/// </summary>
internal sealed partial record Record(string Version, string Filter, OrderedDictionary<string, JsonNode> Given,
    OrderedDictionary<string, JsonNode> Found)
{
    /// <summary>Among what was found: the digest of everything that the result was made from.</summary>
    public const string Stamp = "stamp";

    /// <summary>Among what was found: which of the step's other outputs this file is, such as its residual.</summary>
    public const string SideFile = "side.file";

    /// <summary>Among what was found: digests of the text files that were written with the result, which have no room for a stamp.</summary>
    public const string Tables = "side.tables";

    /// <summary>Whether faint 0.1.0 wrote it.</summary>
    public bool IsOfFirstRelease => !Found.ContainsKey(Provenance.History);

    /// <summary>What a replay compares with its own <see cref="Provenance"/>.</summary>
    public IEnumerable<string> MadeWith =>
    [
        $"{Provenance.Faint}={Version}", .. IsOfFirstRelease ? [$"{Provenance.History}=1"] : Array.Empty<string>(),
        .. Found.Where(pair => Provenance.IsKey(pair.Key)).Select(pair => $"{pair.Key}={pair.Value}"),
    ];

    /// <summary>Paths are made absolute, so that a replay finds them from any folder. Outputs are left out, so that it replaces none.</summary>
    public static Record Of(BoundStep step, FilterRun? run)
    {
        OrderedDictionary<string, JsonNode> given = [], found = [];
        foreach (Parameter parameter in step.Step.Filter.Parameters.Where(parameter => !parameter.Declared.IsOutput))
        {
            if (step.Arguments.Given.GetValueOrDefault(parameter.Name) is not { } own)
                continue;
            string[] texts = [.. own.Texts.Select(text =>
                own.Frame is not null ? text : Template.Escape(parameter.NamesFile(text) ? Path.GetFullPath(text) : text))];
            given[parameter.Name] = parameter.Kind == ParameterKind.Texts ? Json.Array(texts) : (JsonNode)texts[0];
        }

        foreach (string key in Step.Keys.Keys.Where(key => key != Step.Save && step[key] is not null))
            given[key] = step[key]!;
        JsonObject before = step.Arguments.ToJson();
        foreach (var (key, value) in run?.Parameters ?? [])
        {
            if (value is not null && !(step.Arguments.Given.ContainsKey(key) && JsonNode.DeepEquals(value, before[key])))
                found[key] = Json.Plain(value);
        }

        foreach (var (key, value) in run?.MadeWith ?? [])
            found[key] = value;
        return new Record(Product.Version, step.Step.Filter.Name, given, found);
    }

    /// <summary>Null for a line that faint did not write.</summary>
    public static Record? Parse(string entry)
    {
        if (HistoryEntry.FilterOf(entry) is null || entry.Split(' ', 4) is not ["faint", string version, string filter, .. var rest])
            return null;
        var record = new Record(version, filter, [], []);
        OrderedDictionary<string, JsonNode> into = record.Given;
        try
        {
            foreach (Match item in PairOrBar().Matches(string.Concat(rest)))
            {
                string value = item.Groups[2].Value;
                if (item.Value == "|")
                    into = record.Found;
                else
                    into[item.Groups[1].Value] = value[0] is '"' or '[' ? JsonNode.Parse(value)! : value;
            }
        }
        catch (JsonException)
        {
            return null;
        }

        return record;
    }

    /// <summary>The step that wrote a frame's file, if it left a stamp.</summary>
    public static Record? Stamped(FrameInfo info) =>
        info.History is [.., string last] && Parse(last) is { } step && step[Stamp] is not null ? step : null;

    /// <summary>One of the values that were found, or null.</summary>
    public string? this[string key] => Found.GetValueOrDefault(key)?.ToString();

    public Record Finding(string key, string? value) => value is null ? this : this with { Found = new(Found) { [key] = value } };

    /// <summary>A step of the first release gets the values that give that release's methods today.</summary>
    public Record Pinned(Plugins.Catalogue plugins)
    {
        if (!IsOfFirstRelease || plugins.Filters.FirstOrDefault(item => item.Name == Filter) is not { } filter)
            return this;
        return filter.Parameters.Aggregate(this, (record, parameter) =>
            Pin(parameter.Name, parameter.Declared.Formerly) is string value ? record.With(parameter.Name, value) : record);

        string? Pin(string name, string? formerly) => formerly?.Split('=') switch
        {
            [string old, string renamed] => old.Equals(this[name] ?? Given.GetValueOrDefault(name)?.ToString(), StringComparison.OrdinalIgnoreCase)
                ? renamed
                : null,
            _ when Given.ContainsKey(name) => null,
            _ => formerly == ParameterAttribute.AsRecorded ? this[name] : formerly,
        };
    }

    /// <summary>Whether it is the same work, however its result was named and stored.</summary>
    public bool Repeats(Record other) => Filter == other.Filter && Work().SequenceEqual(other.Work());

    public Record With(string key, string? given)
    {
        OrderedDictionary<string, JsonNode> changed = new(Given);
        if (given is null)
            changed.Remove(key);
        else
            changed[key] = given;
        return this with { Given = changed };
    }

    public Step ToStep(Plugins.Catalogue plugins) =>
        new(plugins.Filter(Filter), Given.ToDictionary(pair => pair.Key, pair => new Setting(Texts(pair.Value))));

    /// <summary>The command that takes this step, for a POSIX shell.</summary>
    public string ToCommand(string input, string output) => string.Join(' ', new[] { "faint", Filter, input, "-o", output }
        .Concat(Given.SelectMany(pair => Texts(pair.Value).SelectMany(text => new[] { "--" + pair.Key, Template.Fill(text, name => name) })))
        .Select(Words.ForShell));

    public override string ToString() =>
        string.Join(' ', ["faint", Version, Filter, .. Given.Select(Pair), .. Found.Count > 0 ? Found.Select(Pair).Prepend("|") : []]);

    private static string[] Texts(JsonNode value) => value is JsonArray items ? [.. items.Select(item => $"{item}")] : [value.ToString()];

    private static string Pair(KeyValuePair<string, JsonNode> pair) =>
        $"{pair.Key}={(pair.Value is JsonValue && Bare().IsMatch(pair.Value.ToString()) ? pair.Value.ToString() : Json.Line(pair.Value))}";

    private IEnumerable<string> Work() => Given.Where(pair => pair.Key is not (Step.Via or Step.Depth or Step.As)).Select(Pair).Order();

    [GeneratedRegex(@"^[^\s\p{C}""\[|][^\s\p{C}""|]*\z")]
    private static partial Regex Bare();

    [GeneratedRegex("""([^\s=|"]+)=("(?:[^"\\]|\\.)*"|\[(?:"(?:[^"\\]|\\.)*",?)*\]|[^ ]+)|\|""")]
    private static partial Regex PairOrBar();
}

using System.Net;
using Faint.Host.Files;
using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Host.Bridges;

/// <summary>Writes an ImageJ macro for each filter. Each is a table of the filter's parameters, followed by the same code.</summary>
internal static class ImageJ
{
    private const string Mark = "// Written by faint bridge imagej, which replaces it.";

    /// <summary>Returns the number of macros. Those of filters that have gone are removed.</summary>
    public static int Write(Catalogue plugins, string[] folders, string folder, bool overwrite)
    {
        using var reader = new StreamReader(typeof(ImageJ).Assembly.GetManifestResourceStream("Filter.ijm")!);
        string code = reader.ReadToEnd();

        // ImageJ lists a macro whose name has an underscore, and shows that as a space.
        var macros =
            plugins.Filters.ToDictionary(filter => Path.Combine(folder, $"Faint_{filter.Name}.ijm"), filter => Table(filter, folders) + code);
        foreach (string path in macros.Keys)
            OutputFile.Check(path, overwrite || IsOurs(path));
        foreach (var (path, macro) in macros)
            OutputFile.WriteText(path, overwrite: true, macro);
        foreach (string path in Directory.GetFiles(folder, "Faint_*.ijm").Where(path => !macros.ContainsKey(path) && IsOurs(path)))
            File.Delete(path);
        return macros.Count;
    }

    private static bool IsOurs(string path) => File.Exists(path) && File.ReadLines(path).FirstOrDefault() == Mark;

    private static string Table(Contribution filter, string[] folders)
    {
        Parameter[] all = [.. Section.Of(filter.Parameters).SelectMany(section => section.Parameters)];
        return $"""
            {Mark}
            var command = {List(Product.Command)};
            var plugins = {List(folders)};
            var filter = {Text(filter.Name)};
            var about = {Text(filter.Description.Replace("`", "", StringComparison.Ordinal))};
            var names = {List(all.Select(item => item.Name))};
            var kinds = {List(all.Select(Kind))};
            var usual = {List(all.Select(item => Schema.ToJson(item.Default) is { } value ? Json.Plain(value) : ""))};
            var hints = {List(all.Select(Hint))};
            var helps = {List(all.Select(Html))};
            var headings = {List(all.Select(item => item.Heading))};
            var levels = {List(all.Select(item => item.IsRareInDialogs ? "advanced" : "everyday"))};
            var conditions = {List(all.Select(Conditions))};


            """;
    }

    private static string Html(Parameter parameter) => string.Concat(Schema.Spans(Schema.Help(parameter)).Select(span =>
        span.IsCode ? $"<code>{WebUtility.HtmlEncode(span.Text)}</code>" : WebUtility.HtmlEncode(span.Text)));

    // A line for each, of the other parameter's name and then its values, with tabs between. "!FORM" stands for a file, which is no form.
    private static string Conditions(Parameter parameter) => string.Join('\n', parameter.Conditions.Select(condition => string.Join('\t',
        condition.Values.SelectMany(value => value == AppliesWhenAttribute.AnyFile ? condition.On.Declared.Forms.Select(form => "!" + form) : [value])
            .Select(value => value.Split(':')[0].ToLowerInvariant()).Prepend(condition.On.Name))));

    private static string Kind(Parameter parameter) => parameter.Kind switch
    {
        ParameterKind.Switch => "switch",
        ParameterKind.Choice => "choice",
        _ => parameter.TakesFrames ? "frame" : "text",
    };

    private static string Hint(Parameter parameter) => parameter.Kind == ParameterKind.Choice ? string.Join(',', parameter.Choices.Keys)
        : parameter.Declared.Forms.Length > 0 || parameter.TakesFrames ? Schema.Expected(parameter)
        : parameter.IsPerChannel ? $"{parameter.Declared.Unit ?? "a number"}; or {Schema.EachChannel}"
        : parameter.Declared.Unit ?? "";

    // newArray of one number makes that many zeros, and of nothing fails.
    private static string List(IEnumerable<string> items) => items.Any() ? $"newArray({string.Join(", ", items.Select(Text))})" : "newArray(0)";

    // Only plain letters stand as they are, so no text can end its string. The macro's own code spells the others out again.
    private static string Text(string text) =>
        $"\"{string.Concat(text.Select(letter => letter is < ' ' or > '~' or '"' or '\\' ? $@"\\u{(int)letter:x4}" : $"{letter}"))}\"";
}

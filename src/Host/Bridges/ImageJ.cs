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
        var macros = plugins.Filters.ToDictionary(filter => Path.Combine(folder, $"Faint_{filter.Name}.ijm"), filter => Table(filter, folders) + code);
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
        IReadOnlyList<Parameter> all = filter.Parameters;
        return $"""
            {Mark}
            var command = {List(Product.Command)};
            var plugins = {List(folders)};
            var filter = {Text(filter.Name)};
            var about = {Text(filter.Description)};
            var names = {List(all.Select(item => item.Name))};
            var kinds = {List(all.Select(Kind))};
            var usual = {List(all.Select(item => Schema.ToJson(item.Default) is { } value ? Json.Plain(value) : ""))};
            var hints = {List(all.Select(Hint))};
            var helps = {List(all.Select(item => System.Net.WebUtility.HtmlEncode(Schema.Help(item))))};
            var plain = {all.Count(item => !item.Declared.Advanced)};


            """;
    }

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

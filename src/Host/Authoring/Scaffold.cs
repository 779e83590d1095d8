using Faint.Host.Files;
using Faint.Host.Parameters;

namespace Faint.Host.Authoring;

/// <summary>faint plugin new. The project gets its own copy of our libraries, so it builds with no feed and on any machine.</summary>
internal static class Scaffold
{
    private const string Prefix = "template/";

    /// <summary>Returns the name of the project's filter.</summary>
    public static string Write(string folder, Plugins.Catalogue plugins)
    {
        string name = folder.Length == 0 ? "" : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        if (name is not [var first, ..] || !char.IsAsciiLetter(first)
            || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_'))
            throw new BadInputException($"a plugin cannot be named '{name}'; start with a letter, and use letters, digits, dots and hyphens");
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            throw new BadInputException($"{folder} exists, and is not empty; choose another name");
        string[] words = name.Split(['.', '-', '_'], StringSplitOptions.RemoveEmptyEntries);
        string filter = string.Join('-', words.Select(Parameter.Hyphenate));
        string type = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        string[] libraries = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "sdk"));
        if (plugins.Subcommands.Any(item => item.Name == filter) || Plugins.ReservedNames.IsCommand(filter)
            || libraries.Any(library => Path.GetFileNameWithoutExtension(library).Equals(name, StringComparison.OrdinalIgnoreCase))
                || filter == "faint")
        {
            throw new BadInputException($"faint has something named {filter} already; choose another name");
        }

        foreach (string resource in typeof(Scaffold).Assembly.GetManifestResourceNames()
            .Where(item => item.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            using var reader = new StreamReader(typeof(Scaffold).Assembly.GetManifestResourceStream(resource)!);
            OutputFile.WriteText(Path.Combine(folder, Fill(resource[Prefix.Length..^".txt".Length].Replace('\\', '/'))), false,
                Fill(reader.ReadToEnd()));
        }

        foreach (string library in libraries)
            OutputFile.Write(Path.Combine(folder, "lib", Path.GetFileName(library)), false, stream => stream.Write(File.ReadAllBytes(library)));
        return filter;

        string Fill(string text) => text.Replace("__NAME__", name, StringComparison.Ordinal).Replace("__TYPE__", type, StringComparison.Ordinal)
            .Replace("__FILTER__", filter, StringComparison.Ordinal);
    }
}

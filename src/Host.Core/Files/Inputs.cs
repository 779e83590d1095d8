using System.IO.Enumeration;

namespace Faint.Host.Files;

/// <summary>
/// Turns files, folders and patterns into files. Windows' shells leave that to the program, and a watch must do it again and again.
/// </summary>
internal static class Inputs
{
    private static readonly EnumerationOptions Visible = new() { AttributesToSkip = FileAttributes.Hidden };

    /// <summary>Whether a name is a pattern, or a folder that is not itself an image.</summary>
    public static bool IsMany(string input, FrameFiles files) => Directory.Exists(input) ? !files.IsImageFolder(input) : IsPattern(input);

    public static bool IsPattern(string input) => input.AsSpan().ContainsAny('*', '?') && !Path.Exists(InputName.Of(input).File);

    /// <summary>A folder gives the images in it. In a pattern, * and ? stand for letters of a name, and ** for any folders.</summary>
    public static List<string> Expand(IEnumerable<string> inputs, FrameFiles files, bool mayBeEmpty = false) => [.. inputs.SelectMany(input =>
    {
        if (!IsMany(input, files))
            return [input];
        var (path, part) = InputName.Of(input);
        string root = Path.GetPathRoot(path) ?? "";
        string[] found = [.. (Directory.Exists(input)
            ? Within(input, "*", folders: false).Where(files.IsImage).Concat(ImageFolders(input, "*", files))
            : Match(root, path[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries), files))
            .Order(StringComparer.Ordinal).Select(file => part is null ? file : $"{file}[{part}]")];
        return found.Length > 0 || mayBeEmpty ? found : throw NothingIn(input);
    }).Distinct()];

    /// <summary>The files behind a parameter's path.</summary>
    public static List<string> OfParameter(Parameters.Parameter parameter, string path, FrameFiles files) =>
        parameter.Declared.TakesSeries ? Expand([path], files, mayBeEmpty: true) : [path];

    /// <summary>Whether a folder or a pattern would give a file at this path, once that is there.</summary>
    public static bool WouldTake(string input, string path, FrameFiles files)
    {
        string pattern = Path.GetFullPath(Directory.Exists(input) ? Path.Combine(input, "*") : InputName.Of(input).File);
        string folder = Path.GetDirectoryName(pattern[..pattern.AsSpan().IndexOfAny('*', '?')] + "x")!;
        string[] names = Path.GetRelativePath(RealPath.Of(folder), RealPath.Of(path)).Split(Path.DirectorySeparatorChar);
        return (files.IsImage(path) || !Directory.Exists(input)) && !Array.Exists(names, name => name.StartsWith('.'))
            && Fits(Path.GetRelativePath(folder, pattern).Split(Path.DirectorySeparatorChar), names);

        static bool Fits(string[] parts, string[] names) => (parts, names) switch
        {
            (_, []) or ([], _) => parts.Length == names.Length,
            (["**"], _) => true,
            (["**", .. var rest], _) => Fits(rest, names) || Fits(parts, names[1..]),
            _ => Matches(parts[0], names[0]) && Fits(parts[1..], names[1..]),
        };
    }

    private static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: !OperatingSystem.IsLinux());

    private static BadInputException NothingIn(string input) => new(
        Within(input, "*", folders: false).Order(StringComparer.Ordinal)
            .FirstOrDefault(file => UnreadFormats.ByName(file) is not null) is string unread
            ? $"{unread} {UnreadFormats.ByName(unread)}"
            : $"there is no image in {input}; check the name");

    private static IEnumerable<string> Match(string folder, string[] parts, FrameFiles files) => parts switch
    {
        ["**"] => Match(folder, ["**", "*"], files),
        [string name] => Within(folder, name, folders: false).Concat(ImageFolders(folder, name, files)),
        ["**", .. var rest] => Match(folder, rest, files).Concat(Within(folder, "*", folders: true)
            .Where(inner => new DirectoryInfo(inner).LinkTarget is null && !(files.WritesFolder(inner) || Takes(rest, inner, files)))
            .SelectMany(inner => Match(inner, parts, files))),
        [string name, .. var rest] when !name.AsSpan().ContainsAny('*', '?') => Match(Path.Combine(folder, name), rest, files),
        [string name, .. var rest] => Within(folder, name, folders: true).SelectMany(inner => Match(inner, rest, files)),
        [] => [],
    };

    // An image that the pattern takes whole is not taken file by file as well.
    private static bool Takes(string[] parts, string folder, FrameFiles files) =>
        parts is [string name] && Matches(name, Path.GetFileName(folder)) && files.IsImageFolder(folder);

    private static IEnumerable<string> ImageFolders(string folder, string pattern, FrameFiles files) =>
        Within(folder, pattern, folders: true).Where(files.IsImageFolder);

    private static IEnumerable<string> Within(string folder, string pattern, bool folders)
    {
        string place = folder.Length == 0 ? "." : folder;
        return !Directory.Exists(place) ? []
            : (folders ? Directory.EnumerateDirectories(place, "*", Visible) : Directory.EnumerateFiles(place, "*", Visible))
            .Select(entry => Path.GetFileName(entry))
            .Where(name => Matches(pattern, name))
            .Select(name => Path.Combine(folder, name));
    }
}

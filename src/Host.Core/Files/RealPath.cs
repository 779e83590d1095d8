namespace Faint.Host.Files;

/// <summary>The path that a name leads to once every link on the way is followed. The file need not exist.</summary>
internal static class RealPath
{
    // Linux's own limit.
    private const int MostLinks = 40;

    public static StringComparer Comparer { get; } = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <exception cref="BadInputException">The links form a loop.</exception>
    public static string Of(string path)
    {
        int links = 0;
        return Follow("", Path.GetFullPath(path));

        // A link's target is walked from the real folder that holds the link, as the system does, so its .. is that folder's parent.
        string Follow(string from, string rest)
        {
            string root = Path.GetPathRoot(rest) ?? "";
            string real = root.Length > 0 ? root : from;
            foreach (string name in rest[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries))
            {
                if (name is "." or "..")
                    real = name == "." ? real : Path.GetDirectoryName(real) ?? real;
                else if (Target(Path.Combine(real, name)) is not string target)
                    real = Path.Combine(real, name);
                else
                    real = ++links <= MostLinks ? Follow(real, target) : throw new BadInputException($"{path} is a loop of links; mend or remove it");
            }

            return real;
        }
    }

    /// <summary>Whether a real path lies in a real folder, at any depth.</summary>
    public static bool IsInside(string path, string folder) =>
        Path.GetDirectoryName(path) is string parent && (Comparer.Equals(parent, folder) || IsInside(parent, folder));

    /// <summary>.NET puts U+FFFD for the bytes of a name that are not UTF-8, and that is the name of another file.</summary>
    public static BadInputException? EncodingFault(string path) => OperatingSystem.IsWindows() || !path.Contains('\uFFFD') || Path.Exists(path) ? null
        : new BadInputException($"the name {path} is not in UTF-8; rename it, as with convmv -f latin1 -t utf8");

    private static string? Target(string path)
    {
        try
        {
            return new FileInfo(path).LinkTarget;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // What cannot be looked at cannot be opened either, and that says why.
            return null;
        }
    }
}

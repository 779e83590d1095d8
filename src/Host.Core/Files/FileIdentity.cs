namespace Faint.Host.Files;

/// <summary>Which file a name leads to, through links of either kind.</summary>
internal static class FileIdentity
{
    /// <summary>
    /// Two names of one file share a key: the real path, which comes first, or the file's number. A number is reused once its file is
    /// gone, so the size and the time go with it. A loop of links has no key, and fails when it is opened.
    /// </summary>
    public static string[] Keys(string path)
    {
        try
        {
            string real = RealPath.Of(path);
            return FileStatus.Of(real) is { Number: not 0 } file ? [real, $"{file.Device} {file.Number} {FileStatus.Version(real)}"] : [real];
        }
        catch (BadInputException)
        {
            return [];
        }
    }

    public static bool AreSame(string one, string other) => Keys(one).Intersect(Keys(other), RealPath.Comparer).Any();
}

using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace Faint.Host.Files;

/// <summary>Digests of files' contents. A file is read again only when it has changed.</summary>
internal sealed class FileDigests
{
    private readonly ConcurrentDictionary<(string Path, string Version), string> known = [];

    public static string OfText(params IEnumerable<string> lines) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))));

    public static string Of(Stream stream)
    {
        long position = stream.Position;
        stream.Position = 0;
        string digest = Convert.ToHexStringLower(SHA256.HashData(stream));
        stream.Position = position;
        return digest;
    }

    /// <summary>Of a file's contents, or of a folder's listing, since one that holds libtorch is too large to read for every run.</summary>
    public string Of(string path) => Once(path, FileStatus.Version, () => Directory.Exists(path) ? Listing(path) : Contents(path));

    /// <summary>Of the contents of all that holds an image: its file and the others of its set, or its folder.</summary>
    public string OfImage(string path, IReadOnlyList<string> siblings) =>
        Directory.Exists(path) ? Once(path, FolderTree.Version, () => Tree(path))
        : siblings.Count == 0 ? Of(path)
        : OfText(siblings.Prepend(path).Select(Of));

    private static string Tree(string folder) => OfText(FolderTree.Files(folder)
        .Select(file => $"{Path.GetRelativePath(folder, file.FullName).Replace('\\', '/')} {file.LinkTarget ?? Contents(file.FullName)}")
        .Order(StringComparer.Ordinal));

    private string Once(string path, Func<string, string> version, Func<string> digest)
    {
        try
        {
            return known.GetOrAdd((Path.GetFullPath(path), version(path)), _ => digest());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} cannot be read ({fault.Message.TrimEnd('.')}); check its permissions", fault);
        }
    }

    private static string Contents(string path)
    {
        if (!File.Exists(path) || FileStatus.Of(path) is { IsOrdinary: false })
            return "";
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return Of(stream);
    }

    private static string Listing(string folder) => OfText(new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories)
        .Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks / TimeSpan.TicksPerSecond}").Order(StringComparer.Ordinal));
}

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
    public string Of(string path)
    {
        try
        {
            return known.GetOrAdd((Path.GetFullPath(path), FileStatus.Version(path)), _ => Directory.Exists(path) ? Listing(path) : Contents(path));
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

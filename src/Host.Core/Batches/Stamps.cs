using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Plugins;

namespace Faint.Host.Batches;

/// <summary>
/// Digests of all that a result is made from: the input, the steps, the files that they name, and the plugins with their models. The
/// result carries its own, so there is no ledger for a kill to leave out of step.
/// </summary>
internal sealed class Stamps(Catalogue plugins)
{
    private readonly ConcurrentDictionary<(string Path, DateTime Written), string> known = [];

    public string Of(string input, Stream stream, IEnumerable<BoundStep> steps)
    {
        long position = stream.Position;
        stream.Position = 0;
        string[] parts =
        [
            Convert.ToHexString(SHA256.HashData(stream)), InputName.Of(input).Part ?? "",
            .. steps.SelectMany(step => step.Arguments.Files.Select(file => Digest(InputName.Of(file).File, Contents))
                .Append(Digest(plugins.Owner(step.Step.Filter).Folder, Listing)).Append(Record.Of(step, null).ToString())),
        ];
        stream.Position = position;
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts))), 0, 12);
    }

    private static string Contents(string path)
    {
        if (!File.Exists(path))
            return Directory.Exists(path) ? Listing(path) : "";
        using FileStream stream = File.OpenRead(path);
        return Convert.ToHexString(SHA256.HashData(stream));
    }

    // A plugin's folder can hold libtorch, which is too large to read for every run.
    private static string Listing(string folder) => string.Join(';', new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories)
        .Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks / TimeSpan.TicksPerSecond}").Order(StringComparer.Ordinal));

    private string Digest(string path, Func<string, string> digest)
    {
        try
        {
            return known.GetOrAdd((path, File.GetLastWriteTimeUtc(path)), _ => digest(path));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path} cannot be read ({fault.Message.TrimEnd('.')}); check its permissions", fault);
        }
    }
}

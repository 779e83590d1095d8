using System.Security.Cryptography;

namespace Faint.Tests.Support;

internal static class Snapshot
{
    /// <summary>What is under a folder, by path: each file's digest and each link's target. Links are not followed.</summary>
    public static Dictionary<string, string> Of(string folder) => new DirectoryInfo(folder).EnumerateFileSystemInfos().SelectMany(entry =>
        entry.LinkTarget is string target ? new Dictionary<string, string> { [entry.FullName] = "-> " + target }
        : entry is DirectoryInfo ? Of(entry.FullName)
        : new() { [entry.FullName] = Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(entry.FullName))) }).ToDictionary();
}

using System.IO.Enumeration;

namespace Faint.Host.Files;

/// <summary>The files of an image that is a folder. Links are listed and not followed, since they may lead anywhere.</summary>
internal static class FolderTree
{
    private static readonly EnumerationOptions Everything = new() { RecurseSubdirectories = true, AttributesToSkip = 0 };

    public static IEnumerable<FileSystemInfo> Files(string folder) =>
        new FileSystemEnumerable<FileSystemInfo>(folder, (ref entry) => entry.ToFileSystemInfo(), Everything)
        {
            ShouldIncludePredicate = (ref entry) => !entry.IsDirectory || IsLink(ref entry),
            ShouldRecursePredicate = (ref entry) => !IsLink(ref entry),
        };

    /// <summary>Text that changes whenever a file, or any file in a folder, is written. It is empty where there is neither.</summary>
    public static string Version(string path)
    {
        if (!Directory.Exists(path))
            return FileStatus.Version(path);
        long count = 0, bytes = 0, latest = 0;
        foreach (FileInfo file in Files(path).OfType<FileInfo>().Where(file => file.Exists))
        {
            count++;
            bytes += file.Length;
            latest = Math.Max(latest, file.LastWriteTimeUtc.Ticks);
        }

        return $"{count} {bytes} {latest}";
    }

    private static bool IsLink(ref FileSystemEntry entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint);
}

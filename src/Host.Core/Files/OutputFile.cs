using System.Security.Cryptography;
using System.Text;

namespace Faint.Host.Files;

/// <summary>
/// Writes a file beside its place and then renames it, so that the place holds the old file or the whole new one. A link is followed,
/// so that writing changes the file and keeps the link.
/// </summary>
internal static class OutputFile
{
    private const int LongestNameBytes = 255;

    private static readonly HashSet<string> Unfinished = [];
    private static bool abandoned;

    /// <summary>Removes every unfinished file and lets no other begin, for a process that is about to end.</summary>
    public static void Abandon()
    {
        lock (Unfinished)
        {
            abandoned = true;
            foreach (string part in Unfinished)
                File.Delete(part);
        }

        OutputFolder.Abandon();
    }

    public static void WriteText(string path, bool overwrite, string text) =>
        Write(path, overwrite, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>The check sees the whole new file before it gets its name, and may refuse it.</summary>
    public static void WriteText(string path, bool overwrite, Action<TextWriter> write, Action<Stream>? check = null) =>
        Write(path, overwrite, stream =>
        {
            using (var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" })
                write(text);
            check?.Invoke(stream);
        });

    /// <summary>Finds out before the work whether the file may and can be written, and makes its folder.</summary>
    public static void Check(string path, bool overwrite, bool tryWriting = true)
    {
        if (path.Length == 0)
            throw new BadInputException("an output has an empty name; give it one");
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new BadInputException($"{path} is a folder; name a file");
        if (FileStatus.Of(path) is { IsOrdinary: false })
            throw NotOrdinary(path);
        CheckPlace(path, tryWriting: false);
        if (File.Exists(RealPath.Of(path)) && !overwrite)
            throw InTheWay(path);
        if (tryWriting)
            CheckPlace(path, tryWriting);
    }

    public static BadInputException InTheWay(string path) => new($"{path} exists; pass --overwrite to replace it, or choose another name");

    /// <summary>What a file and a folder both need of their name and their place.</summary>
    public static void CheckPlace(string path, bool tryWriting)
    {
        if (RealPath.EncodingFault(path) is { } misnamed)
            throw misnamed;
        string target = RealPath.Of(path);
        if (target.Split('/') is ["", "dev" or "proc", not "shm", ..])
            throw NotOrdinary(path);
        if (!OperatingSystem.IsWindows() && Encoding.UTF8.GetByteCount(Path.GetFileName(target)) > LongestNameBytes)
            throw new BadInputException($"the name of {path} is longer than {LongestNameBytes} bytes; choose a shorter one");
        if (!tryWriting)
            return;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            OpenPart(target, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (WriteFault.Is(fault))
        {
            throw new BadInputException(WriteFault.Describe(path, fault), fault);
        }
    }

    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        string? part = null;
        try
        {
            string target = RealPath.Of(path);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);

            // It stays open until it has its name, or another run could take it for a killed one's.
            using FileStream stream = Begin(target);
            part = stream.Name;
            write(stream);
            stream.Flush(flushToDisk: true);
            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(part, File.GetUnixFileMode(target));
            if (!overwrite && File.Exists(target))
                throw new BadInputException($"{path} was made by something else during this run; pass --overwrite, or choose another name");
            lock (Unfinished)
            {
                Rename(part, target, overwrite);
                Unfinished.Remove(part);
            }
        }
        catch (Exception fault) when (WriteFault.Is(fault))
        {
            throw new RunFailedException(WriteFault.Describe(path, fault), fault);
        }
        finally
        {
            lock (Unfinished)
            {
                if (part is not null && Unfinished.Remove(part))
                    File.Delete(part);
            }
        }
    }

    private static BadInputException NotOrdinary(string path) => new($"{path} is a device or a pipe; name an ordinary file");

    private static void Rename(string part, string target, bool overwrite)
    {
        try
        {
            File.Move(part, target, overwrite);
        }
        catch (UnauthorizedAccessException)
            when (OperatingSystem.IsWindows() && overwrite && new FileInfo(target) is { Exists: true, IsReadOnly: false })
        {
            ReplaceOpenFile(part, target);
        }
    }

    // Windows does not rename onto a file that is open, as an input is. It does let that file step aside, and its readers go on.
    private static void ReplaceOpenFile(string part, string target)
    {
        string aside = Hidden(target, $".{Path.GetRandomFileName()}.old");
        File.Move(target, aside);
        try
        {
            File.Move(part, target);
        }
        catch
        {
            File.Move(aside, target);
            throw;
        }

        File.Delete(aside);
    }

    private static FileStream Begin(string target)
    {
        lock (Unfinished)
        {
            FileStream stream = abandoned ? throw new OperationCanceledException() : OpenPart(target, FileOptions.None);
            Unfinished.Add(stream.Name);
            return stream;
        }
    }

    // The name is fixed, so the next run clears away what a killed one left. That is removed and not emptied, since it may be a link.
    // The lock keeps two live runs apart.
    public static FileStream OpenPart(string target, FileOptions options)
    {
        string part = Hidden(target, ".part");
        FileShare alone = OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None;
        if (File.Exists(part))
        {
            bool isOwn = new FileInfo(part).LinkTarget is null && FileStatus.Of(part) is not { IsOrdinary: false };
            using FileStream? left = isOwn ? new FileStream(part, FileMode.OpenOrCreate, FileAccess.Write, alone) : null;
            File.Delete(part);
        }

        return new FileStream(part, FileMode.CreateNew, FileAccess.ReadWrite, alone, 1 << 16, options);
    }

    /// <summary>The name of a working file beside the target. A name that has no room for the ending is stood for by its digest.</summary>
    public static string Hidden(string target, string ending)
    {
        string name = Path.GetFileName(target);
        byte[] bytes = Encoding.UTF8.GetBytes(name);
        bool fits = 1 + bytes.Length + ending.Length <= LongestNameBytes;
        return Path.Combine(Path.GetDirectoryName(target)!, $".{(fits ? name : Convert.ToHexStringLower(SHA256.HashData(bytes)))}{ending}");
    }
}

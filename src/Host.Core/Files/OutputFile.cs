namespace Faint.Host.Files;

/// <summary>Writes a file beside its place and then renames it, so that the place holds the old file or the whole new one.</summary>
internal static class OutputFile
{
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
    }

    public static void WriteText(string path, bool overwrite, string text) =>
        Write(path, overwrite, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    /// <summary>Finds out before the work whether the file may and can be written, and makes its folder.</summary>
    public static void Check(string path, bool overwrite, bool tryWriting = true)
    {
        if (path.Length == 0)
            throw new BadInputException("an output has an empty name; give it one");
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new BadInputException($"{path} is a folder; name a file");
        try
        {
            string target = Resolve(path);
            if (target.Split('/') is ["", "dev" or "proc", not "shm", ..])
                throw new BadInputException($"{path} is a device; name an ordinary file");
            if (File.Exists(target) && !overwrite)
                throw new BadInputException($"{path} exists; pass --overwrite to replace it, or choose another name");
            if (!tryWriting)
                return;
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            OpenPart(target, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"cannot write {path} ({Reason(fault)}); choose another place", fault);
        }
    }

    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        string? part = null;
        try
        {
            string target = Resolve(path);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            using (FileStream stream = Begin(target))
            {
                part = stream.Name;
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(part, File.GetUnixFileMode(target));
            lock (Unfinished)
            {
                File.Move(part, target, overwrite);
                Unfinished.Remove(part);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // The last of these is how .NET reports a limit on the size of files.
            throw new RunFailedException($"cannot write {path} ({Reason(fault)}); free some space, or choose another place", fault);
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

    /// <summary>The full path, with a link followed, so that writing changes the file and keeps the link.</summary>
    public static string Resolve(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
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

    // The name is fixed, so the next run clears away what a killed one left. The lock keeps two live runs apart.
    private static FileStream OpenPart(string target, FileOptions options)
    {
        string part = Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetFileName(target)}.part");
        if (new FileInfo(part).LinkTarget is not null)
            File.Delete(part);
        return new FileStream(
            part, FileMode.Create, FileAccess.ReadWrite, OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None, 1 << 16, options);
    }

    private static string Reason(Exception fault) =>
        fault is UnauthorizedAccessException
            ? "permission denied"
            : fault.Message.Split([" : '", " (Parameter"], StringSplitOptions.None)[0].TrimEnd('.');
}

namespace Faint.Host.Files;

/// <summary>Writes an image that is a folder beside its place, and then renames it. The old one is removed only once the new has its name.</summary>
internal static class OutputFolder
{
    private static readonly HashSet<string> Unfinished = [];
    private static bool abandoned;

    /// <summary>Removes every unfinished folder and lets no other begin, for a process that is about to end.</summary>
    public static void Abandon()
    {
        lock (Unfinished)
        {
            abandoned = true;
            foreach (string part in Unfinished)
                Remove(part);
        }
    }

    /// <summary>Finds out before the work whether the folder may and can be written, whatever is in it.</summary>
    public static void Check(string path, bool overwrite, bool tryWriting)
    {
        if (File.Exists(RealPath.Of(path)))
            throw new BadInputException($"{path} is a file, and the result is a folder; remove it, or choose another name");
        if (Directory.Exists(path) && !overwrite)
            throw OutputFile.InTheWay(path);
        OutputFile.CheckPlace(path, tryWriting);
    }

    /// <summary>The writer gets a function that makes a file. The last check may refuse to replace what is there by then.</summary>
    public static void Write(string path, Action<Func<string, Stream>> write, Action lastCheck)
    {
        try
        {
            string target = RealPath.Of(path), part = OutputFile.Hidden(target, ".faint-part");
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);

            // A folder cannot be locked, so a file keeps two live runs apart.
            using FileStream guard = OutputFile.OpenPart(target, FileOptions.DeleteOnClose);
            try
            {
                Begin(part, guard.Name);
                write(name => Create(part, name));
                lastCheck();
                Rename(part, target);
            }
            finally
            {
                lock (Unfinished)
                {
                    Unfinished.Remove(guard.Name);
                    if (Unfinished.Remove(part))
                        Remove(part);
                }
            }
        }
        catch (Exception fault) when (WriteFault.Is(fault))
        {
            throw new RunFailedException(WriteFault.Describe(path, fault), fault);
        }
    }

    private static void Begin(string part, string guard)
    {
        lock (Unfinished)
        {
            CheckGoingOn();
            Remove(part);
            Directory.CreateDirectory(part);
            Unfinished.UnionWith([part, guard]);
        }
    }

    private static FileStream Create(string part, string name)
    {
        string path = Path.GetFullPath(name, part);
        if (!RealPath.IsInside(path, part))
            throw new InvalidOperationException($"The file {name} would lie outside its folder.");
        lock (Unfinished)
        {
            CheckGoingOn();
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16, FileOptions.WriteThrough);
        }
    }

    private static void Rename(string part, string target)
    {
        lock (Unfinished)
        {
            CheckGoingOn();
            if (!Directory.Exists(target))
            {
                Directory.Move(part, target);
                return;
            }

            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(part, File.GetUnixFileMode(target));
            string aside = OutputFile.Hidden(target, $".{Path.GetRandomFileName()}.old");
            Directory.Move(target, aside);
            try
            {
                Directory.Move(part, target);
            }
            catch
            {
                Directory.Move(aside, target);
                throw;
            }

            Remove(aside);
        }
    }

    private static void CheckGoingOn()
    {
        if (abandoned)
            throw new OperationCanceledException();
    }

    // A link is removed, and never what it leads to.
    private static void Remove(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else
            File.Delete(path);
    }
}

namespace Faint.Host.Files;

/// <summary>A file or a folder on disk, as formats see it. Where the name is a link, the folder is that of the file it leads to.</summary>
internal sealed class PathSource : ImageSource, IDisposable
{
    private readonly SortedSet<string> siblings = new(StringComparer.Ordinal);
    private readonly List<(string Message, bool IsWarning)> said = [];
    private readonly FileStream? stream;
    private readonly ImageSource? file;
    private readonly string root;
    private Action<string>? warn, inform;

    public PathSource(string path)
    {
        Real = RealPath.Of(path);
        stream = Directory.Exists(path) ? null : OpenFile(path);
        if (stream is { CanSeek: false })
        {
            stream.Dispose();
            throw new BadInputException("it is a pipe; save it as a file first");
        }

        file = stream is null ? null : Of(stream);
        root = stream is null ? Real : Path.GetDirectoryName(Real)!;
    }

    /// <summary>Its path, once links are followed.</summary>
    public string Real { get; }

    public override string Name => Path.GetFileName(Real);

    public override bool IsFolder => stream is null;

    public override Stream Stream => stream ?? throw new InvalidOperationException("A folder has no stream.");

    public override ReadOnlySpan<byte> Start => file is null ? [] : file.Start;

    /// <summary>The real paths of the other files that the reader has found. A folder has none, since all of it counts.</summary>
    public IReadOnlyList<string> Siblings
    {
        get
        {
            lock (siblings)
                return [.. siblings];
        }
    }

    public PathSource Rewound()
    {
        stream?.Position = 0;
        return this;
    }

    public override bool Has(string name) => Inside(name) is string path && File.Exists(path);

    public override SourceFile? Find(string name)
    {
        string path = Inside(name) ?? throw Outside(name);
        if (new FileInfo(path) is not { Exists: true } found)
            return null;
        if (!IsFolder && !RealPath.Comparer.Equals(path, Real))
        {
            lock (siblings)
                siblings.Add(path);
        }

        return new Member(name, path, found.Length);
    }

    public override IReadOnlyList<string> List(string folder = "") =>
        new DirectoryInfo(Inside(folder) ?? throw Outside(folder)) is { Exists: true } found
            ? [.. found.EnumerateFileSystemInfos().Select(entry => entry.Name + (entry is DirectoryInfo ? "/" : "")).Order(StringComparer.Ordinal)]
            : [];

    public override void Warn(string message) => Say(message, isWarning: true);

    public override void Inform(string message) => Say(message, isWarning: false);

    /// <summary>Passes on what the reader has said so far, and all that it says later.</summary>
    public void Listen(Action<string> warn, Action<string> inform)
    {
        lock (said)
        {
            (this.warn, this.inform) = (warn, inform);
            said.ForEach(item => (item.IsWarning ? warn : inform)(item.Message));
        }
    }

    public void Dispose() => stream?.Dispose();

    private static FileStream OpenFile(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static BadInputException Outside(string name) =>
        new($"it refers to {name}, which is outside its own folder; copy all of its files into one folder, with no links");

    // A name is judged before the disk is touched, since even a look at \\host\share would reach another machine.
    private string? Inside(string name)
    {
        string[] parts = name.Split('/', '\\');
        if (name.Contains('\0') || name is ['/' or '\\', ..] || Path.IsPathRooted(name) || parts.Contains(".."))
            return null;
        string path = RealPath.Of(Path.Combine([root, .. parts]));
        return RealPath.Comparer.Equals(path, root) || RealPath.IsInside(path, root) ? path : null;
    }

    private void Say(string message, bool isWarning)
    {
        const int MostMessages = 100;
        lock (said)
        {
            if (said.Count >= MostMessages || said.Contains((message, isWarning)))
                return;
            said.Add((message, isWarning));
            (isWarning ? warn : inform)?.Invoke(message);
        }
    }

    private sealed class Member(string name, string path, long length) : SourceFile
    {
        public override string Name => name;

        public override long Length => length;

        // A pipe or a device has no length, and might never answer.
        public override Stream Open() => length == 0 ? new MemoryStream([], writable: false) : OpenFile(path);
    }
}

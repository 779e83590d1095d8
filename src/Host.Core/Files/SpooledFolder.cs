namespace Faint.Host.Files;

/// <summary>An image that is a folder, kept in one temporary file, for a step's via.</summary>
internal sealed class SpooledFolder(string name, Stream store) : ImageSource
{
    private readonly Dictionary<string, Member> members = [];

    public override string Name => name;

    public override bool IsFolder => true;

    public override Stream Stream => throw new InvalidOperationException("A folder has no stream.");

    public override ReadOnlySpan<byte> Start => [];

    public Stream Create(string file) => new NewFile(bytes =>
    {
        lock (store)
        {
            members[file] = new Member(file, store, store.Seek(0, SeekOrigin.End), bytes.Length);
            store.Write(bytes);
        }
    });

    public override bool Has(string name) => members.ContainsKey(name);

    public override SourceFile? Find(string name) => members.GetValueOrDefault(name);

    public override IReadOnlyList<string> List(string folder = "")
    {
        string prefix = folder.Length == 0 ? "" : folder.TrimEnd('/') + "/";
        IEnumerable<string> inside =
            members.Keys.Where(file => file.StartsWith(prefix, StringComparison.Ordinal)).Select(file => file[prefix.Length..]);
        return [.. inside.Select(file => file.Split('/') is [string inner, _, ..] ? inner + "/" : file).Distinct().Order(StringComparer.Ordinal)];
    }

    // The writer has said what the format could not hold.
    public override void Warn(string message)
    {
    }

    public override void Inform(string message)
    {
    }

    private sealed class NewFile(Action<byte[]> keep) : MemoryStream
    {
        protected override void Dispose(bool disposing)
        {
            if (disposing && CanWrite)
                keep(ToArray());
            base.Dispose(disposing);
        }
    }

    private sealed class Member(string name, Stream store, long start, int length) : SourceFile
    {
        public override string Name => name;

        public override long Length => length;

        public override Stream Open()
        {
            var bytes = new byte[length];
            lock (store)
            {
                store.Position = start;
                store.ReadExactly(bytes);
            }

            return new MemoryStream(bytes, writable: false);
        }
    }
}

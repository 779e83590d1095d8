namespace Faint.Plugins;

/// <summary>
/// What a <see cref="Format"/> reads: a file and the files beside it, or a folder that is one image. Names are relative to the folder,
/// with / between their parts, and nothing outside it can be reached. It stays open for as long as the frame is in use.
/// </summary>
public abstract class ImageSource
{
    /// <summary>The name of the file or the folder, without its path.</summary>
    public abstract string Name { get; }

    /// <summary>Whether the image is a folder, which has no <see cref="Stream"/>.</summary>
    public abstract bool IsFolder { get; }

    /// <summary>The file, which can seek. Planes may be asked for from several threads, so lock it while you read.</summary>
    /// <exception cref="InvalidOperationException">The image is a folder.</exception>
    public abstract Stream Stream { get; }

    /// <summary>The file's first bytes, at most 4096 of them. A folder has none.</summary>
    public abstract ReadOnlySpan<byte> Start { get; }

    /// <summary>A stream with no files beside it. What a reader says of it goes to <paramref name="tell"/>.</summary>
    public static ImageSource Of(Stream stream, string name = "", Action<string>? tell = null) => new StreamSource(stream, name, tell);

    /// <summary>Whether the folder has a file of this name. It does not make that file a part of the image.</summary>
    public abstract bool Has(string name);

    /// <summary>
    /// A file that is part of the image, or null if it is missing. The host counts those that were found when the frame was made as
    /// inputs: it writes over none, and a resumed run notices when one changes. So find them all then, and open each when it is needed.
    /// Every file of an image that is a folder counts anyway.
    /// </summary>
    /// <exception cref="BadInputException">The name, or a link on its way, leads out of the folder.</exception>
    public abstract SourceFile? Find(string name);

    /// <summary>The names in the folder, or in one inside it, in ordinal order. Those of folders end in a slash.</summary>
    public abstract IReadOnlyList<string> List(string folder = "");

    /// <summary>Tells the user why the frame may not be what they expect. It goes into the report, and a repeat is dropped.</summary>
    public abstract void Warn(string message);

    /// <summary>Tells the user something, such as "the alpha channel is left out", unless they asked for quiet.</summary>
    public abstract void Inform(string message);

    private sealed class StreamSource(Stream stream, string name, Action<string>? tell) : ImageSource
    {
        private byte[]? start;

        public override string Name => name;

        public override bool IsFolder => false;

        public override Stream Stream => stream;

        public override ReadOnlySpan<byte> Start => start ??= ReadStart();

        public override bool Has(string name) => false;

        public override SourceFile? Find(string name) => null;

        public override IReadOnlyList<string> List(string folder = "") => [];

        public override void Warn(string message) => tell?.Invoke(message);

        public override void Inform(string message) => tell?.Invoke(message);

        private byte[] ReadStart()
        {
            lock (stream)
            {
                var bytes = new byte[Math.Min(4096, stream.Length)];
                long position = stream.Position;
                stream.Position = 0;
                stream.ReadExactly(bytes);
                stream.Position = position;
                return bytes;
            }
        }
    }
}

/// <summary>One of the files of an <see cref="ImageSource"/>.</summary>
public abstract class SourceFile
{
    /// <summary>The name that it was found by.</summary>
    public abstract string Name { get; }

    /// <summary>Its size in bytes.</summary>
    public abstract long Length { get; }

    /// <summary>A new stream that can seek, which the caller disposes. A set may have thousands of files, so keep few open.</summary>
    public abstract Stream Open();
}

/// <summary>One of the images in a file: a scene, a position, a series or an extension.</summary>
/// <param name="Part">What the user puts in brackets to read it, as in file.czi[2].</param>
/// <param name="Title">What the file calls it, or nothing.</param>
/// <param name="Size">Its axes. Nothing else need be filled in.</param>
public sealed record ImageEntry(string Part, string Title, FrameInfo Size);

/// <summary>How sure a format is that a source is its own. The host takes the surest.</summary>
public enum Recognition
{
    /// <summary>It is not.</summary>
    None,

    /// <summary>It has no signature, but its header makes sense, as an old MRC file's does.</summary>
    Plausible,

    /// <summary>It has the format's signature.</summary>
    Signature,

    /// <summary>It is a special kind of what another format would take, as a DNG is of TIFF.</summary>
    Special,
}

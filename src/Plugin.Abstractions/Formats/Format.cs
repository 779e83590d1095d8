namespace Faint.Plugins;

/// <summary>
/// A file format. The host picks a reader by a file's contents, and a writer by its extension. One that is only read, or that needs more
/// than a stream, is shorter as a <see cref="SourceFormat"/>.
/// </summary>
public abstract class Format
{
    /// <summary>In lower case, with the dot. The usual one comes first. A format that is only read has none.</summary>
    public abstract IReadOnlyList<string> Extensions { get; }

    /// <summary>Extensions that are read but not written. In an output folder, such a file gets <see cref="ResultExtension"/>.</summary>
    public virtual IReadOnlyList<string> ReadOnlyExtensions => [];

    /// <summary>The extension of a result whose input has none that is written: the usual one, or .ome.tif if there is none.</summary>
    public virtual string ResultExtension => Extensions is [string usual, ..] ? usual : ".ome.tif";

    /// <summary>Whether float32 values come back exactly as they were written. If not, a result's history notes the format.</summary>
    public virtual bool KeepsFloats => false;

    /// <summary>
    /// Whether an image may be spread over several files, which <see cref="ImageSource.Find"/> gives. A batch then opens each input
    /// before the work, to take a set only once and to write over none of its files.
    /// </summary>
    public virtual bool SpansFiles => false;

    /// <summary>Whether what it writes is a folder, through <see cref="WriteFolder"/>.</summary>
    public virtual bool WritesFolder => false;

    /// <summary>Whether a file that starts with these bytes, at most 512 of them, is in this format.</summary>
    public abstract bool Recognises(ReadOnlySpan<byte> start);

    /// <summary>
    /// Whether a file or a folder is in this format, where the first bytes do not tell. Every format is asked about every input, so
    /// be quick to say no. An exception counts as no.
    /// </summary>
    public virtual Recognition Recognise(ImageSource source) =>
        !source.IsFolder && Recognises(source.Start[..Math.Min(512, source.Start.Length)]) ? Recognition.Signature : Recognition.None;

    /// <summary>
    /// What the host calls to read. Override it to read a folder or the files beside a file, or to tell the user something.
    /// </summary>
    /// <param name="source">What <see cref="Recognise"/> accepted. Its stream is at its start.</param>
    /// <param name="part">What the user put in brackets, or null for the first image.</param>
    /// <exception cref="BadInputException">The file is damaged or of a kind not supported. The host adds its name.</exception>
    public virtual Frame ReadImage(ImageSource source, string? part) => part is null ? Read(source.Stream) : Read(source.Stream, part);

    /// <summary>
    /// The images that a source holds, thumbnails and smaller copies aside. The one that is read when no part is named comes first.
    /// A source of one image may list none. The host gives this a source of its own, and reads no pixels.
    /// </summary>
    public virtual IReadOnlyList<ImageEntry> ListImages(ImageSource source) => [];

    /// <summary>Reads from a seekable stream, which stays open for as long as the frame is in use.</summary>
    /// <exception cref="BadInputException">The file is damaged or of a kind not supported. The host adds its name.</exception>
    public abstract Frame Read(Stream stream);

    /// <summary>Reads one of a file's images, which the user named in brackets, as in file.fits[SCI].</summary>
    public virtual Frame Read(Stream stream, string part) =>
        throw new BadInputException($"this format holds a single image; leave out [{part}]");

    /// <summary>Frees what <see cref="Read(Stream)"/> kept for a frame, such as a temporary file. The host calls it on closing.</summary>
    public virtual void Close(FrameInfo info)
    {
    }

    /// <summary>What reading the planes of a frame from <see cref="Read(Stream)"/> takes, beside the plane that is returned.</summary>
    public virtual MemoryCost CostOfReading(FrameInfo info) => default;

    /// <summary>What writing such a frame takes, beside one plane of it.</summary>
    public virtual MemoryCost CostOfWriting(FrameInfo info) => default;

    /// <summary>How many images a file holds, if it lists none. The host does not replace an input with a file that has fewer.</summary>
    public virtual int CountImages(Stream stream) => 1;

    /// <summary>How many images the file will hold that <see cref="Write"/> makes of such a frame.</summary>
    public virtual int CountImages(FrameInfo info) => 1;

    /// <summary>Throws <see cref="BadInputException"/> if such a frame cannot be written. It is called before pixels are computed.</summary>
    public virtual void Check(FrameInfo info, WriteOptions options)
    {
    }

    /// <summary>Writes the frame to a seekable stream, reading each plane once.</summary>
    public abstract void Write(Frame frame, Stream stream, WriteOptions options);

    /// <summary>Writes the frame as a folder, reading each plane once. The folder gets its name only when it is whole.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="create">Makes a file in the folder, by a name with / between its parts. The caller disposes the stream.</param>
    /// <param name="options">How to write it.</param>
    public virtual void WriteFolder(Frame frame, Func<string, Stream> create, WriteOptions options) =>
        throw new NotSupportedException($"{GetType().Name} writes no folder.");

    /// <summary>
    /// The name of something in a folder that is no part of its one image, such as another image or a user's notes, or null if there is
    /// nothing. The host replaces no folder that has such a thing.
    /// </summary>
    public virtual string? FindExtra(ImageSource folder) => folder.List() is [string first, ..] ? first : null;
}

/// <summary>The bytes that a format needs, which the host counts against --memory. Buffers of a few megabytes need not be stated.</summary>
/// <param name="Beside">What it holds while a filter works.</param>
/// <param name="Alone">What it holds only before it returns the first plane, or after it has been given the last.</param>
public readonly record struct MemoryCost(double Beside, double Alone);

/// <summary>How to write a frame.</summary>
public sealed record WriteOptions
{
    /// <summary>The extension of the file, in lower case, with the dot.</summary>
    public string Extension { get; init; } = "";

    /// <summary>8 or 16 for unsigned integers of that many bits; null for the type that suits the format best.</summary>
    public int? Depth { get; init; }

    /// <summary>Tells the user what the format could not hold.</summary>
    public Action<string> Warn { get; init; } = _ => { };
}

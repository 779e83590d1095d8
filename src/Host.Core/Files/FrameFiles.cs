using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Host.Files;

/// <summary>A frame whose planes are read from a file or folder that stays open until this is disposed.</summary>
internal sealed record OpenFrame(string Path, Frame Frame, string Format, PathSource Source, Format Reader) : IDisposable
{
    public MemoryCost Cost => Reader.CostOfReading(Frame.Info);

    public void Dispose()
    {
        Reader.Close(Frame.Info);
        Source.Dispose();
    }
}

/// <summary>Reads and writes frames through the formats that plugins offer.</summary>
internal sealed class FrameFiles(Catalogue catalogue)
{
    private readonly (string Name, Format Format)[] formats = [.. catalogue.Formats.Select(item => (item.Name, item.Create<Format>()))];
    private readonly ParameterFrames kept = new();

    public Catalogue Plugins => catalogue;

    public Collector Collector { get; } = new();

    /// <summary>Whether a result's name tells which of its input's images it comes from, as it must where a run takes them all.</summary>
    public bool NamesParts { get; set; }

    public IEnumerable<string> Extensions => formats.SelectMany(item => item.Format.Extensions.Concat(item.Format.ReadOnlyExtensions));

    /// <summary>A name's extension, which may have two parts, as .fits.gz has.</summary>
    public string ExtensionOf(string path) => path[^(Extension([.. Extensions], path) ?? Path.GetExtension(path)).Length..];

    /// <summary>Whether writing to this path, after reading that format, changes neither a value nor the order of the rows.</summary>
    public bool IsLossless(string format, string path) =>
        Writer(path).Format is { KeepsFloats: true } writer && Array.Exists(formats, item => item == (format, writer));

    /// <summary>A parameter's frame, which a batch reads only once. A folder or a pattern gives a series.</summary>
    public Frame LoadOnce(string path) => kept.Get(path, this);

    /// <summary>The format of this name.</summary>
    public Format Named(string name) => Array.Find(formats, item => item.Name == name).Format;

    /// <summary>The name of the format that a path's extension belongs to, or null.</summary>
    public string? FormatOf(string path) =>
        Array.Find(formats, item => Extension([.. item.Format.Extensions, .. item.Format.ReadOnlyExtensions], path) is not null).Name;

    public bool IsImage(string path) => Extension([.. Extensions], path) is not null;

    /// <summary>Whether there is a folder at this path that is one image, by its name or by its contents.</summary>
    public bool IsImageFolder(string path) => Directory.Exists(path) && (WritesFolder(path) || Identify(path) is not null);

    /// <summary>Whether an image of this name is written as a folder.</summary>
    public bool WritesFolder(string path) => Array.Exists(
        formats, item => item.Format.WritesFolder && Extension(item.Format.Extensions, Path.TrimEndingDirectorySeparator(path)) is not null);

    /// <summary>Whether an output's path names a folder for results to go into.</summary>
    public bool IsPlainFolder(string path) => (Path.EndsInDirectorySeparator(path) || Directory.Exists(path)) && !WritesFolder(path);

    /// <summary>The real paths of the other files that hold an image. A file that cannot be opened has none.</summary>
    public IReadOnlyList<string> SiblingsOf(string input) =>
        (Identify(InputName.Of(input).File) is { SpansFiles: true } ? Peek(input, file => file.Source.Siblings) : null) ?? [];

    /// <summary>The name that an input's result gets in a folder: its own, unless that extension is only read.</summary>
    public string OutputName(string input)
    {
        var (path, part) = InputName.Of(input);
        bool isFolder = Directory.Exists(path);
        string name = Path.GetFileName(isFolder ? Path.GetFullPath(path) : path);
        name = formats.Select(item => Renamed(item.Format)).FirstOrDefault(renamed => renamed is not null)
            ?? (isFolder && !WritesFolder(name) ? name + Identify(path)?.ResultExtension : name);
        if (!NamesParts || part is null)
            return name;
        string extension = ExtensionOf(name);
        return $"{name[..^extension.Length]}-{string.Concat(part.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'))}{extension}";

        string? Renamed(Format format) =>
            Extension(format.ReadOnlyExtensions, name) is string old ? name[..^old.Length] + format.ResultExtension : null;
    }

    public OpenFrame Open(string input)
    {
        var (path, part) = InputName.Of(input);
        if (!Directory.Exists(path))
            FileStatus.CheckReadable(path);
        PathSource source = Reading(path, () => new PathSource(path));
        try
        {
            var (name, format) = Reading(path, () => Recognise(source));
            if (format is null)
            {
                throw new BadInputException(WritesFolder(path)
                    ? $"{path} is a folder without the files that describe such an image; copy it again, with its hidden files"
                    : $"{path} is a folder; name the files in it, as in {Path.Combine(path, "*.fits")}");
            }

            Frame frame = Reading(path, () => format.ReadImage(source.Rewound(), part));
            Frame guarded = Frame.Lazy(frame.Info, index => Reading(path, () => frame.ReadPlane(index)))
                .WithIntegers(index => Reading(path, () => frame.ReadIntegers(index)))
                .WithRows(frame.HasRows ? (index, first, count) => Reading(path, () => frame.ReadRows(index, first, count)) : null);
            return new OpenFrame(path, Collector.Guard(guarded), name, source, format);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>What is found in a file while it is open, or the default if it cannot be read.</summary>
    public T? Peek<T>(string input, Func<OpenFrame, T> read)
    {
        try
        {
            using OpenFrame file = Open(input);
            return read(file);
        }
        catch (BadInputException)
        {
            return default;
        }
    }

    public Frame Load(string path)
    {
        using OpenFrame file = Open(path);
        return file.Frame.Load();
    }

    /// <summary>Throws unless a format writes this extension and, if the frame is known yet, can hold it.</summary>
    public void Check(string path, FrameInfo? info, WriteOptions options)
    {
        var (format, extension) = Writer(path);
        try
        {
            if (info is not null)
                format.Check(info, options with { Extension = extension });
        }
        catch (BadInputException fault)
        {
            throw new BadInputException($"{path}: {fault.Message}", fault);
        }
    }

    /// <summary>Throws unless the name suits an output: an image's, unless its parameter declares that it is text.</summary>
    public void CheckName(string path, Parameter? output)
    {
        if (output?.Declared.TextExtension is not string extension)
            Check(path, null, new WriteOptions());
        else if (!path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            throw new BadInputException($"{output.Flag} cannot be {path}; end its name in {extension}");
    }

    /// <summary>Finds out before the work whether a file or an image's folder may and can be written.</summary>
    public void CheckOutput(string path, bool overwrite, bool tryWriting = true)
    {
        if (WritesFolder(path))
            OutputFolder.Check(path, overwrite, tryWriting);
        else
            OutputFile.Check(path, overwrite, tryWriting);
    }

    /// <summary>Refuses to replace a folder that holds more than one image. No flag allows that.</summary>
    public void CheckReplaceable(string path)
    {
        if (!WritesFolder(path) || !Directory.Exists(path))
            return;
        using var folder = new PathSource(path);
        if (Reading(path, () => Writer(path).Format.FindExtra(folder)) is string extra)
            throw new BadInputException($"{path} also holds {extra}, which would be lost; choose another name, or remove the folder yourself");
    }

    /// <summary>What must be done before the file counts as finished, such as writing those that go with it, runs before it gets its name.</summary>
    public void Write(Frame frame, string path, WriteOptions options, bool overwrite, Action? finish = null)
    {
        var (format, extension) = Writer(path);
        frame = Collector.Guard(frame);
        options = options with { Extension = extension };
        if (format.WritesFolder)
        {
            OutputFolder.Write(path, create => format.WriteFolder(frame, create, options), () =>
            {
                finish?.Invoke();
                OutputFolder.Check(path, overwrite, tryWriting: false);
                CheckReplaceable(path);
            });
            return;
        }

        OutputFile.Write(path, overwrite, stream =>
        {
            format.Write(frame, stream, options);
            finish?.Invoke();
        });
    }

    /// <summary>The frame as it comes back from a file with this extension. The stream holds that file.</summary>
    public Frame ThroughFile(Frame frame, string extension, WriteOptions options, Stream stream)
    {
        Format format = Writer(extension).Format;
        Check(extension, frame.Info, options);
        options = options with { Extension = extension.ToLowerInvariant() };
        if (format.WritesFolder)
        {
            var folder = new SpooledFolder(extension, stream);
            Spool.Guard(() => format.WriteFolder(Collector.Guard(frame), folder.Create, options));
            return format.ReadImage(folder, null);
        }

        Spool.Guard(() => format.Write(Collector.Guard(frame), stream, options));
        stream.Position = 0;
        return format.Read(stream);
    }

    public (Format Format, string Extension) Writer(string path)
    {
        foreach (var (_, format) in formats)
        {
            if (Extension(format.Extensions, format.WritesFolder ? Path.TrimEndingDirectorySeparator(path) : path) is string extension)
                return (format, extension);
        }

        string known = Words.Or(formats.SelectMany(item => item.Format.Extensions.Take(1)));
        if (FormatOf(path) is string name && Named(name).Extensions.Count == 0)
            throw new BadInputException($"faint reads the format {name} but does not write it, as {path} would need; end the name in {known}");
        throw new BadInputException($"no format is known for the name {path}; end it in {known}, or in a slash for a folder");
    }

    private static string? Extension(IReadOnlyList<string> known, string path) =>
        known.Where(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)).MaxBy(extension => extension.Length);

    /// <summary>Whatever a reader throws, the user needs to hear which file it could not read.</summary>
    public static T Reading<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (OperationCanceledException or OutOfMemoryException))
        {
            string message = fault switch
            {
                BadInputException => fault.Message,
                UnauthorizedAccessException => "permission denied; make it readable",
                EndOfStreamException => "it is truncated; copy it again from its source",
                _ => $"it cannot be read ({fault.Message.TrimEnd('.')}); copy it again from its source",
            };
            throw new BadInputException($"{path}: {message}", fault);
        }
    }

    // Null for what is no image, or cannot be opened.
    private Format? Identify(string path)
    {
        try
        {
            if (!Directory.Exists(path))
                FileStatus.CheckReadable(path);
            using PathSource source = Reading(path, () => new PathSource(path));
            return Reading(path, () => Recognise(source)).Format;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    // No format, for a folder that is no image.
    private (string Name, Format Format) Recognise(PathSource source)
    {
        if (!source.IsFolder && source.Start.IsEmpty)
            throw new BadInputException("it is empty; copy it again from its source");
        var (surest, found) = formats.Select(item => (Level: Ask(item.Format), item)).DefaultIfEmpty().MaxBy(answer => answer.Level);
        if (source.IsFolder)
            return surest == Recognition.None ? default : found;
        bool isClaimed = surest == Recognition.Special || (surest != Recognition.None && FormatOf(source.Name) is not null);
        string? refusal = isClaimed ? null
            : surest == Recognition.Signature ? UnreadFormats.OfTiffVariant(source.Name)
            : UnreadFormats.Of(source.Name, source.Start);
        if (refusal is not null)
            throw new BadInputException($"it {refusal}");
        if (surest != Recognition.None)
            return found;
        IEnumerable<string> written = formats.Where(item => item.Format.Extensions.Count > 0).Select(item => item.Name);
        throw new BadInputException($"it is in no format that faint reads; convert it to {Words.Or(written)}");

        Recognition Ask(Format format)
        {
            try
            {
                return format.Recognise(source.Rewound());
            }
            catch (Exception fault) when (fault is not OutOfMemoryException)
            {
                return Recognition.None;
            }
        }
    }
}

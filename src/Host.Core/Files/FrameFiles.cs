using Faint.Host.Parameters;
using Faint.Host.Plugins;

namespace Faint.Host.Files;

/// <summary>A frame whose planes are read from a file or folder that stays open until this is disposed.</summary>
internal sealed record OpenFrame(Frame Frame, string Format, PathSource Source, Format Reader) : IDisposable
{
    public MemoryCost Cost => Reader.CostOfReading(Frame.Info);

    public Stream Stream => Source.Stream;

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

    /// <summary>The name that an input's result gets in a folder: its own, unless that extension is only read.</summary>
    public string OutputName(string input)
    {
        string name = Path.GetFileName(InputName.Of(input).File);
        return formats.Select(
            item => Extension(item.Format.ReadOnlyExtensions, name) is string old ? name[..^old.Length] + Usual(item.Format) : null)
            .FirstOrDefault(renamed => renamed is not null) ?? name;

        static string Usual(Format format) => format.Extensions is [string usual, ..] ? usual : ".ome.tif";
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
                throw new BadInputException($"{path} is a folder; name the files in it, as in {Path.Combine(path, "*.fits")}");
            Frame frame = Reading(path, () => format.ReadImage(source.Rewound(), part));
            Frame guarded = Frame.Lazy(frame.Info, index => Reading(path, () => frame.ReadPlane(index)))
                .WithIntegers(index => Reading(path, () => frame.ReadIntegers(index)))
                .WithRows(frame.HasRows ? (index, first, count) => Reading(path, () => frame.ReadRows(index, first, count)) : null);
            return new OpenFrame(Collector.Guard(guarded), name, source, format);
        }
        catch
        {
            source.Dispose();
            throw;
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

    /// <summary>What must be done before the file counts as finished, such as writing those that go with it, runs before it gets its name.</summary>
    public void Write(Frame frame, string path, WriteOptions options, bool overwrite, Action? finish = null)
    {
        var (format, extension) = Writer(path);
        OutputFile.Write(path, overwrite, stream =>
        {
            format.Write(Collector.Guard(frame), stream, options with { Extension = extension });
            finish?.Invoke();
        });
    }

    /// <summary>The frame as it comes back from a file with this extension. The stream holds that file.</summary>
    public Frame ThroughFile(Frame frame, string extension, WriteOptions options, Stream stream)
    {
        Format format = Writer(extension).Format;
        Check(extension, frame.Info, options);
        Spool.Guard(() => format.Write(Collector.Guard(frame), stream, options with { Extension = extension.ToLowerInvariant() }));
        stream.Position = 0;
        return format.Read(stream);
    }

    public (Format Format, string Extension) Writer(string path)
    {
        foreach (var (_, format) in formats)
        {
            if (Extension(format.Extensions, path) is string extension)
                return (format, extension);
        }

        string known = Words.Or(formats.SelectMany(item => item.Format.Extensions.Take(1)));
        throw new BadInputException($"no format is known for the name {path}; end it in {known}, or in a slash for a folder");
    }

    private static string? Extension(IReadOnlyList<string> known, string path) =>
        known.Where(extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)).MaxBy(extension => extension.Length);

    // Whatever a reader throws, the user needs to hear which file it could not read.
    private static T Reading<T>(string path, Func<T> read)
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

    // No format, for a folder that is no image.
    private (string Name, Format Format) Recognise(PathSource source)
    {
        if (!source.IsFolder && source.Start.IsEmpty)
            throw new BadInputException("it is empty; copy it again from its source");
        var (surest, found) = formats.Select(item => (Level: Ask(item.Format), item)).DefaultIfEmpty().MaxBy(answer => answer.Level);
        return surest != Recognition.None ? found
            : source.IsFolder ? default
            : throw new BadInputException($"it is in no format that faint reads; convert it to {Words.Or(formats.Select(item => item.Name))}");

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

using Faint.Host.Files;

namespace Faint.Desktop.Work;

/// <summary>An open image, and every state of it that undo and redo can reach. It is a file, a folder of them, or what a run has made.</summary>
internal sealed class Document : IDisposable
{
    private readonly OpenFrame? file;
    private readonly List<State> states = [];
    private readonly State[] earlier = [];
    private State? saved;

    public Document(string path, string? axes, FrameFiles files, CancellationToken cancellation)
    {
        Path = path;
        Axes = axes;
        Title = System.IO.Path.GetFileName(path);
        List<string> inputs = new InputImages(files, takesAll: false, _ => { }).Of(Inputs.Expand([path], files));
        file = files.Open(inputs[0]);
        Format = file.Format;
        List<string> warnings = [];
        file.Source.Listen(warnings.Add, _ => { });
        var spool = new Spool(State.HeldBytes);
        try
        {
            Frame frame = inputs.Count > 1 ? FileSeries.Join(inputs, files) : file.Frame;
            frame = spool.Hold(Host.Files.Axes.Apply(frame, axes), cancellation);
            if (OtherImages.Warning(inputs[0], file, "") is string others)
                warnings.Add(others);
            states.Add(new State(frame, spool) { Warnings = [.. warnings], StoredAs = axes is null ? path : null });
        }
        catch
        {
            spool.Dispose();
            file.Dispose();
            throw;
        }
    }

    /// <summary>An image that was made from another, such as its residual or its PSF. The part is its name.</summary>
    public Document(Document source, string part, State state)
    {
        Path = source.Path;
        Format = source.Format;
        Part = part;
        Title = $"{System.IO.Path.GetFileNameWithoutExtension(Path)} {part}";
        earlier = state.Step is null ? [] : [.. source.Steps];
        states.Add(state);
    }

    /// <summary>The file or folder that it comes from.</summary>
    public string Path { get; }

    /// <summary>Null for the file's own image.</summary>
    public string? Part { get; }

    /// <summary>No two open images have the same.</summary>
    public string Title { get; set; }

    public string? Axes { get; }

    public string Format { get; }

    public IReadOnlyList<State> States => states;

    public int Position { get; set => field = Math.Clamp(value, 0, states.Count - 1); }

    public State Current => states[Position];

    /// <summary>The frame as a next step would find it in a chain.</summary>
    public Frame Input => Current.Step is null ? Current.Frame : Current.Frame.With(Current.Frame.Info with { IntegerBits = null });

    /// <summary>The states that filters have made, up to the current one.</summary>
    public IReadOnlyList<State> Steps => [.. earlier, .. states.Take(Position + 1).Where(state => state.Step is not null)];

    public bool IsUnsaved => Current.Step is not null && Current != saved;

    /// <summary>Whether this is its file, or one of its folder's.</summary>
    public bool Reads(string path, FrameFiles files) => file is not null
        && (Inputs.IsMany(Path, files) ? Inputs.Expand([Path], files, mayBeEmpty: true) : [Path])
        .Exists(input => FileIdentity.AreSame(InputName.Of(input).File, path));

    /// <summary>Refuses to save over the open file, or one of the open folder, where that would lose images.</summary>
    public void CheckSaving(string output, FrameInfo result, FrameFiles files)
    {
        if (file is not null && !Inputs.IsMany(Path, files))
            OtherImages.CheckKept(Path, file, output, result, files);
        else if (Reads(output, files))
            throw new BadInputException($"{output} is one of the frames that are open; choose another name");
    }

    public void MarkSaved(State state) => saved = state;

    public void Add(State state)
    {
        states.Skip(Position + 1).ToList().ForEach(undone => undone.Dispose());
        states.RemoveRange(Position + 1, states.Count - Position - 1);
        states.Add(state);
        Position++;
    }

    public void Dispose()
    {
        states.ForEach(state => state.Dispose());
        file?.Dispose();
    }
}

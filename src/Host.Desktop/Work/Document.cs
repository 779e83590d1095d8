using Faint.Host.Chains;
using Faint.Host.Files;
using Faint.Host.Running;

namespace Faint.Desktop.Work;

/// <summary>The frame after a step, or as it was opened. Its spool holds its pixels.</summary>
internal sealed record State(Frame Frame, Spool Spool, Record? Step = null)
{
    public PlaneReport? Report { get; init; }

    public Verdict? Verdict { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyDictionary<string, string> Estimates { get; init; } = new Dictionary<string, string>();
}

/// <summary>An open file, or a folder of them as a series, and every state that undo and redo can reach.</summary>
internal sealed class Document : IDisposable
{
    /// <summary>A larger state is kept in a temporary file.</summary>
    public const long HeldBytes = 64 << 20;

    private readonly OpenFrame file;
    private readonly List<State> states = [];
    private State saved;

    public Document(string path, string? axes, FrameFiles files, CancellationToken cancellation)
    {
        (Path, Axes) = (path, axes);
        List<string> inputs = new InputImages(files, takesAll: false, _ => { }).Of(Inputs.Expand([path], files));
        file = files.Open(inputs[0]);
        List<string> warnings = [];
        file.Source.Listen(warnings.Add, _ => { });
        var spool = new Spool(HeldBytes);
        try
        {
            Frame frame = inputs.Count > 1 ? FileSeries.Join(inputs, files) : file.Frame;
            frame = spool.Hold(Host.Files.Axes.Apply(frame, axes), cancellation);
            if (OtherImages.Warning(inputs[0], file, "") is string others)
                warnings.Add(others);
            states.Add(saved = new State(frame, spool) { Warnings = [.. warnings] });
        }
        catch
        {
            spool.Dispose();
            file.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public string? Axes { get; }

    public string Format => file.Format;

    public IReadOnlyList<State> States => states;

    public int Position { get; set => field = Math.Clamp(value, 0, states.Count - 1); }

    public State Current => states[Position];

    /// <summary>The frame as a next step would find it in a chain.</summary>
    public Frame Input => Position == 0 ? Current.Frame : Current.Frame.With(Current.Frame.Info with { IntegerBits = null });

    public IReadOnlyList<Record> Steps => [.. states.Take(Position + 1).Select(state => state.Step).OfType<Record>()];

    public bool IsUnsaved => Position > 0 && !ReferenceEquals(Current, saved);

    /// <summary>Refuses to save over the open file, or one of the open folder, where that would lose images.</summary>
    public void CheckSaving(string output, FrameInfo result, FrameFiles files)
    {
        if (!Inputs.IsMany(Path, files))
            OtherImages.CheckKept(Path, file, output, result, files);
        else if (Inputs.Expand([Path], files, mayBeEmpty: true).Exists(input => FileIdentity.AreSame(InputName.Of(input).File, output)))
            throw new BadInputException($"{output} is one of the frames that are open; choose another name");
    }

    public void MarkSaved(State state) => saved = state;

    public void Add(State state)
    {
        states.Skip(Position + 1).ToList().ForEach(undone => undone.Spool.Dispose());
        states.RemoveRange(Position + 1, states.Count - Position - 1);
        states.Add(state);
        Position++;
    }

    public void Dispose()
    {
        states.ForEach(state => state.Spool.Dispose());
        file.Dispose();
    }
}

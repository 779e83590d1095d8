using Faint.Host.Chains;
using Faint.Host.Files;

namespace Faint.Desktop.Work;

/// <summary>The frame after a step, or as it was opened. Its spool holds its pixels.</summary>
internal sealed class State(Frame frame, Spool spool) : IDisposable
{
    /// <summary>A larger state is kept in a temporary file.</summary>
    public const long HeldBytes = 64 << 20;

    public Frame Frame => frame;

    public Record? Step { get; init; }

    /// <summary>Those of its step, or of the run that it is an output of.</summary>
    public Findings? Findings { get; init; }

    /// <summary>What reading its file gave.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The file that holds it, if one does.</summary>
    public string? StoredAs { get; set; }

    /// <summary>An open image that its step took and that no file held, so that the step cannot be replayed.</summary>
    public string? UnstoredImage { get; init; }

    public void Dispose()
    {
        if (Step is not null)
            Findings?.IsClosed = true;
        spool.Dispose();
    }
}

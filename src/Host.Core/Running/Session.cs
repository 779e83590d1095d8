using Faint.Host.Files;

namespace Faint.Host.Running;

/// <summary>What all the work of one invocation shares.</summary>
internal sealed record Session(Terminal Terminal, FrameFiles Files, CancellationToken Cancellation)
{
    /// <summary>Fixed, not taken from the machine, because tiles follow from it and results must not depend on the machine.</summary>
    public const long DefaultMemory = 2L << 30;

    public int Threads { get; init; } = Environment.ProcessorCount;

    public long Memory { get; init; } = DefaultMemory;

    public bool Overwrite { get; init; }

    public string? Axes { get; init; }

    /// <summary>Set where this process is one task of a job array.</summary>
    public Batches.ArrayTask? Task { get; init; }

    public Plugins.Catalogue Plugins => Files.Plugins;

    public FileDigests Digests { get; init; } = new();
}

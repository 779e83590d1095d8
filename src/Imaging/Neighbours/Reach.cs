namespace Faint.Imaging.Neighbours;

/// <summary>Which neighbours a plane draws on: those that the network sees with it, and those whose photons are pooled with its own.</summary>
/// <param name="Seen">The axis of the network's three planes.</param>
/// <param name="SeenSteps">How far along it those may lie: 0, 1 or 2.</param>
/// <param name="Pooled">The axis of the pool.</param>
/// <param name="PooledSteps">How far along it the pool goes.</param>
/// <param name="Channels">Each has its own neighbours.</param>
internal sealed record Reach(StackAxis Seen, int SeenSteps, StackAxis Pooled, int PooledSteps, int Channels)
{
    /// <summary>A plane is among three sets of three, so the network shows it planes this far away.</summary>
    public const int NetworkSteps = 2;

    private const int Usual = 10, FewestFrames = 4;

    // Each plane that waits has its counts, its guide and two kinds of weights. The work on one plane takes two dozen more arrays.
    private const int WaitingBytes = 16, WorkingBytes = 100;
    private const double MemoryShare = 0.55;

    /// <summary>How far apart the indices of two planes can be that are needed together.</summary>
    public int Span => PooledSteps * Pooled.Stride + SeenSteps * Seen.Stride + Channels;

    /// <summary>What is held for each pixel of a plane.</summary>
    public int HeldBytes => WorkingBytes + WaitingBytes * Math.Min(2 * Span + 1, Math.Max(Seen.Stride * Seen.Length, Pooled.Stride * Pooled.Length));

    /// <summary>The furthest that the memory allows, or null where each plane stays alone. A stack in z and time uses both.</summary>
    public static Reach? Of(FrameInfo info, int? most, bool hasNetwork, FilterContext context)
    {
        StackAxis z = StackAxis.Z(info), time = StackAxis.Time(info);
        if (z.Length == 1 && time.Length == 1)
            context.Ignore("on a frame with one plane for each channel", "neighbours");
        if (most == 0 || (z.Length == 1 && time.Length == 1))
            return null;
        StackAxis seen = z.Length >= SlicePrior.Planes ? z : time;
        StackAxis[] pools = time.Length >= FewestFrames || time.Length > z.Length ? [time, z] : [z];
        Reach[] choices = [.. from pooled in pools.Where(axis => axis.Length > 1)
                              from steps in Enumerable.Range(1, most ?? Usual).Reverse()
                              let near = hasNetwork && seen.Length >= SlicePrior.Planes ? Math.Min(steps, NetworkSteps) : 0
                              select new Reach(seen, near, pooled, Math.Min(steps - (pooled == seen ? near : 0), pooled.Length - 1), info.Channels)];
        Reach? reach = Array.Find(choices, choice => (double)choice.HeldBytes * info.Width * info.Height < MemoryShare * context.Memory);
        if (reach != choices[0])
        {
            double needed = Math.Ceiling((double)choices[0].HeldBytes * info.Width * info.Height / MemoryShare / (1 << 20));
            context.Warn($"the result draws on {(reach is null ? "no" : "fewer")} neighbouring planes, to fit in memory; "
                + $"--memory {needed}MB holds them all");
        }

        return reach;
    }
}

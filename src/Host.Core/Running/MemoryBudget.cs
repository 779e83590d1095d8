using Faint.Host.Files;

namespace Faint.Host.Running;

/// <summary>Divides --memory between the formats of the files that a step reads and writes, and its filter.</summary>
/// <param name="Limit">What the user allows the process.</param>
/// <param name="Formats">What the formats need.</param>
internal sealed record MemoryBudget(long Limit, MemoryCost Formats)
{
    // Measured: Skia and ScottPlot, once a preview has loaded them.
    private const long DrawingBytes = 50 << 20;

    // From this limit on, the filters' estimates have that much to spare. The tiles, and so the pixels, then do not depend on --preview.
    private const long RoomyLimit = 1 << 30;

    /// <summary>What the filter may take the process to. It is nothing if the formats do not fit, so that any request is refused.</summary>
    public long Share => LimitFor(0) > Limit ? 0 : Limit - (long)Math.Ceiling(Formats.Beside);

    /// <summary>Also tells those who collect garbage of the limit.</summary>
    /// <param name="session">Holds the limit.</param>
    /// <param name="input">The file that the chain started from.</param>
    /// <param name="outputs">The images that the run writes, each taken to be of the input's size.</param>
    /// <param name="draws">Whether one of them is a preview.</param>
    public static MemoryBudget Of(Session session, OpenFrame input, IEnumerable<string> outputs, bool draws)
    {
        session.Files.Collector.Limit = session.Memory;
        GarbageWatch.KeepWithin(session.Memory);
        MemoryCost[] costs = [input.Cost, .. outputs.Select(path => session.Files.Writer(path).Format.CostOfWriting(input.Frame.Info))];
        long drawing = draws && session.Memory < RoomyLimit ? DrawingBytes : 0;
        return new MemoryBudget(session.Memory, new MemoryCost(drawing + costs.Sum(cost => cost.Beside), costs.Max(cost => cost.Alone)));
    }

    /// <summary>Refuses, in the filter's name, a frame of which not even one plane fits.</summary>
    public static void RequirePlane(RunContext context, FrameInfo info) =>
        context.Require((double)info.Width * info.Height * sizeof(float), $"a plane of {info.Width} x {info.Height}");

    /// <summary>The least limit under which the filter has this share.</summary>
    public double LimitFor(double share) => Math.Ceiling(Formats.Beside) + Math.Max(share, RunContext.ProgramBytes + Formats.Alone);
}

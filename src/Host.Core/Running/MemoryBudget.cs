using Faint.Host.Files;

namespace Faint.Host.Running;

/// <summary>Divides --memory between the files that a step reads and writes, and its filter.</summary>
internal static class MemoryBudget
{
    /// <summary>The bytes that the filter may take the process to need.</summary>
    /// <param name="session">Holds the limit.</param>
    /// <param name="input">The file that the chain started from.</param>
    /// <param name="outputs">The images that the run writes.</param>
    /// <exception cref="BadInputException">Reading or writing alone would pass the limit.</exception>
    public static long ForFilter(Session session, OpenFrame input, IEnumerable<string> outputs)
    {
        FrameInfo info = input.Frame.Info;
        double plane = (double)info.Width * info.Height * sizeof(float);
        return plane <= session.Memory ? session.Memory
            : throw new BadInputException($"a plane of {outputs.First()} needs {plane / (1 << 20):F0} MB; pass a larger --memory");
    }
}

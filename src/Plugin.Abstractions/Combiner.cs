namespace Faint.Plugins;

/// <summary>
/// A filter that makes one frame from many. The host gives it all the inputs of a run, each after the chain's earlier steps. A
/// lone input is parted into its time points or, if it has only one, its slices.
/// </summary>
public abstract class Combiner : Filter
{
    /// <summary>
    /// Returns the result of two or more frames, which may differ in size. Together they may be far larger than the memory, so
    /// read them a plane at a time, or with <see cref="Frame.ReadRows"/>.
    /// </summary>
    /// <exception cref="BadInputException">The frames or the parameters cannot be used.</exception>
    public abstract Frame Combine(IReadOnlyList<Frame> inputs, FilterContext context);

    /// <inheritdoc/>
    public sealed override Frame Apply(Frame input, FilterContext context)
    {
        FrameInfo info = input.Info;
        IReadOnlyList<Frame> parts = input.Split(info.Frames > 1 ? info with { Frames = 1 } : info with { Slices = 1 });
        return parts.Count > 1 ? Combine(parts, context)
            : throw new BadInputException("there is only one frame to combine; give several files, a folder, a pattern or a stack");
    }
}

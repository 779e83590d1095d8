namespace Faint.Plugins;

/// <summary>
/// Makes one frame from another. The host finds each subclass that has a <see cref="ContributionAttribute"/>, makes a new
/// instance for each input, and sets and checks its <see cref="ParameterAttribute"/> properties.
/// </summary>
public abstract class Filter
{
    /// <summary>
    /// Returns the result. Settle its <see cref="Frame.Info"/> here and leave the pixels to <see cref="Frame.Map"/> or
    /// <see cref="Frame.Lazy"/>, and a long series passes through one plane at a time.
    /// </summary>
    /// <exception cref="BadInputException">The frame or the parameters cannot be used.</exception>
    public abstract Frame Apply(Frame input, FilterContext context);
}

namespace Faint.Plugins;

/// <summary>A parameter that is either a file, which the host has read, or a number.</summary>
/// <param name="Frame">The frame, or null.</param>
/// <param name="Number">The number, where there is no frame.</param>
public sealed record FrameOrNumber(Frame? Frame, double Number);

/// <summary>A parameter that is either a file, which the host has read, or text in one of <see cref="ParameterAttribute.Forms"/>.</summary>
/// <param name="Frame">The frame, or null.</param>
/// <param name="Text">What the user gave.</param>
public sealed record FrameOrText(Frame? Frame, string Text);

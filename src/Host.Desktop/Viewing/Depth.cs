namespace Faint.Desktop.Viewing;

/// <summary>The axis that side views and projections look along: z at one time point, or time where there is only one slice.</summary>
internal readonly record struct Depth(FrameInfo Info, int Time)
{
    public bool IsTime => Info.Slices == 1;

    public int Length => IsTime ? Info.Frames : Info.Slices;

    public char Letter => IsTime ? 't' : 'z';

    /// <summary>The distance between slices, in pixels. Null for time.</summary>
    public double? Spacing => IsTime ? null : Info.PixelSize is { Z: > 0 and double z, X: > 0 and double x } ? z / x : 1;

    public int Plane(int step, int channel) => (IsTime ? step : Math.Min(Time, Info.Frames - 1) * Info.Slices + step) * Info.Channels + channel;
}

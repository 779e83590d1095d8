namespace Faint.Imaging.Neighbours;

/// <summary>The z or the time axis of a frame, along which the indices of its planes step by the stride.</summary>
internal readonly record struct StackAxis(int Stride, int Length, bool IsTime)
{
    public static StackAxis Z(FrameInfo info) => new(info.Channels, info.Slices, IsTime: false);

    public static StackAxis Time(FrameInfo info) => new(info.Channels * info.Slices, info.Frames, IsTime: true);

    /// <summary>Whether there is a plane so many steps from this one.</summary>
    public bool Has(int plane, int steps) => (uint)(plane / Stride % Length + steps) < Length;

    public int Step(int plane, int steps) => plane + steps * Stride;
}

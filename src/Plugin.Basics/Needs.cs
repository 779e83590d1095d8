namespace Faint.Basics;

/// <summary>States what a filter holds at its peak.</summary>
internal static class Needs
{
    public static double PlaneBytes(this FrameInfo info) => (double)info.Width * info.Height * sizeof(float);

    public static void Require(this RunContext context, double bytes, FrameInfo info) =>
        context.Require(bytes, $"a frame of {info.Width} x {info.Height}");
}

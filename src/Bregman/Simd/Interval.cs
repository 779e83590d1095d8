namespace Faint.Bregman.Simd;

/// <summary>The rows or columns from First up to, but not with, Last.</summary>
internal readonly record struct Interval(int First, int Last)
{
    public int Length => Last - First;

    public bool Holds(int index) => index >= First && index < Last;

    /// <summary>One of several equal parts of an extent.</summary>
    public static Interval Part(int extent, int part, int parts) => new((int)((long)extent * part / parts), (int)((long)extent * (part + 1) / parts));

    /// <summary>The same cells where the extent has a border, which goes to the outermost parts.</summary>
    public Interval Bordered(int border, int extent) => new(First == 0 ? 0 : First + border, Last + (Last == extent ? 2 * border : border));

    public Interval Shifted(int by) => new(First + by, Last + by);
}

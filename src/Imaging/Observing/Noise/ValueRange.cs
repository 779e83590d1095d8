using System.Runtime.CompilerServices;

namespace Faint.Imaging.Cameras;

/// <summary>The lowest and highest values of some planes, and whether they are clipped at the top.</summary>
internal sealed class ValueRange
{
    private readonly List<(float Top, int AtTop, int JustBelow)> tops = [];
    private int ones;

    public double Lowest { get; private set; } = double.PositiveInfinity;

    public double Highest { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether every value is a whole number.</summary>
    public bool IsWhole { get; private set; } = true;

    public bool IsEmpty => Highest < Lowest;

    /// <summary>Whether a value is the top of a converter of 12, 14 or 16 bits.</summary>
    public static bool IsFullScale(double value) => value is 4095 or 16383 or 65535;

    /// <summary>
    /// The top of a converter's range, or a highest value that far more pixels share than its noise would allow, or a 1 that
    /// several share in a frame that was scaled to it. Without any of these it is the largest number.
    /// </summary>
    public double Ceiling(bool hasNoise) => tops.Exists(plane => plane.Top == Highest && Highest > Lowest && (IsFullScale(Highest)
        || (Highest == 1 && !IsWhole && ones > 1)
        || (plane.AtTop > 8 + plane.JustBelow && hasNoise && (Highest > 30 || !IsWhole)))) ? Highest : double.MaxValue;

    /// <summary>Returns the plane's highest value, and the same again if so many pixels share it that they must be clipped, or else NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float Top, float Clipped) Add(float[] plane)
    {
        float bottom = float.PositiveInfinity, top = float.NegativeInfinity;
        int atTop = 0;
        bool isWhole = IsWhole;
        foreach (float value in plane)
        {
            if (!float.IsFinite(value))
                continue;
            bottom = value < bottom ? value : bottom;
            isWhole = isWhole && float.IsInteger(value);
            if (value >= top)
                (top, atTop) = (value, value == top ? atTop + 1 : 1);
        }

        IsWhole = isWhole;
        Lowest = Math.Min(Lowest, bottom);
        Highest = Math.Max(Highest, top);
        ones += top == 1 ? atTop : 0;
        bool isClipped = atTop > 8 && (top > 30 || !IsWhole) && top > Lowest && atTop < plane.Length / 2;
        float near = top - (float)Math.Max(0.003 * (top - Lowest), IsWhole ? 2 : 0);
        tops.Add(isClipped ? (top, atTop, plane.Count(value => value >= near && value < top)) : (top, 0, 0));
        return (top, isClipped ? top : float.NaN);
    }
}

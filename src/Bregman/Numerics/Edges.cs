using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>What a filter finds past the ends of a line.</summary>
internal static class Edges
{
    /// <summary>The place that a mirror at each end shows there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Mirror(int at, int length)
    {
        while ((uint)at >= length)
            at = at < 0 ? -1 - at : 2 * length - 1 - at;
        return at;
    }
}

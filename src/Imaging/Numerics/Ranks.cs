using System.Runtime.CompilerServices;

namespace Faint.Imaging.Numerics;

internal static class Ranks
{
    /// <summary>The value that sorting would put at an index, by Hoare's selection. The values, none of them NaN, are reordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float At(Span<float> values, int rank)
    {
        while (values.Length > 1)
        {
            float first = values[0], last = values[^1];
            float pivot = MathF.Max(MathF.Min(first, last), MathF.Min(MathF.Max(first, last), values[values.Length / 2]));
            int below = Partition(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // Only a pivot that is the least value needs its equals set apart.
            if (below == 0)
            {
                below = Partition(values, MathF.BitIncrement(pivot));
                if (rank < below || below == 0)
                    return pivot;
            }

            values = values[below..];
            rank -= below;
        }

        return values[0];
    }

    // Moves those under the limit to the front, with no branch to mispredict.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Partition(Span<float> values, float limit)
    {
        int below = 0;
        for (int i = 0; i < values.Length; i++)
        {
            float value = values[i];
            values[i] = values[below];
            values[below] = value;
            below += value < limit ? 1 : 0;
        }

        return below;
    }
}

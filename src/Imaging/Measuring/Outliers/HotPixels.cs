using System.Runtime.CompilerServices;

namespace Faint.Imaging.Measuring;

/// <summary>Clears a plane for the search for its PSF, which a hot pixel would win as the narrowest star.</summary>
internal static class HotPixels
{
    private const float Sigmas = 6;

    /// <summary>Takes the weight from each pixel whose four neighbours together have next to none of its light.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reject(Observation plane)
    {
        // A star only one pixel wide gives its neighbours more than this share.
        const float NeighbourShare = 0.2f;
        var (width, height, _) = plane.Shape;
        float[] counts = plane.Counts;
        for (int y = 1; y < height - 1; y++)
        {
            for (int i = y * width + 1; i < (y + 1) * width - 1; i++)
            {
                float corners = (counts[i - width - 1] + counts[i - width + 1] + counts[i + width - 1] + counts[i + width + 1]) / 4;
                float own = counts[i] - corners, beside = counts[i - 1] + counts[i + 1] + counts[i - width] + counts[i + width] - 4 * corners;
                if (own > Sigmas && own * own > 2 * Sigmas * Sigmas * corners && beside < NeighbourShare * own)
                    plane.LeaveOut(i);
            }
        }
    }
}

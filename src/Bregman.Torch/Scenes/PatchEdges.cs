using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

internal static class PatchEdges
{
    private const int Overlap = 8;

    /// <summary>
    /// A patch to be blurred periodically. It would have far more seam for its area than a frame has, and teach the prior to
    /// draw edges, so most patches are cut wider and get their opposite sides blended.
    /// </summary>
    public static float[] Periodic(Random random, CleanImage image, int side, int bin, int channels)
    {
        int wide = random.Chance(0.8) ? Math.Min(side + Overlap, image.ShortSide) : side, overlap = wide - side;
        float[] source = image.Patch(random, wide, bin, channels), patch = new float[channels * side * side];
        for (int i = 0; i < source.Length; i++)
        {
            int x = i % wide, y = i / wide % wide;
            patch[(i / (wide * wide) * side + y % side) * side + x % side] += Share(x) * Share(y) * source[i];
        }

        return patch;

        float Share(int at) => at < overlap ? (at + 0.5f) / overlap : at < side ? 1 : (wide - at - 0.5f) / overlap;
    }
}

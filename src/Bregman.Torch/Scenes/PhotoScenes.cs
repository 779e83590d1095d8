using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Training;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Patches of colour photographs, mostly at the paper's light levels.</summary>
internal sealed class PhotoScenes(IReadOnlyList<CleanImage> images) : ISceneSource
{
    public const int Channels = 3;
    private const int Overlap = 8;

    /// <summary>A patch with a white of 1.</summary>
    public float[] Picture(Random random, int side) => images[random.Next(images.Count)].Patch(random, side, 1, Channels);

    public float[] Draw(Random random, int side) => Times(Picture(random, side), Peak(random));

    public BlurredFrame Blurred(Random random, int side)
    {
        float peak = Peak(random);
        float[] picture = random.Chance(0.75) ? Seamless(random, side) : Picture(random, side);
        return BlurredFrame.Photograph(random, Times(picture, peak), side, peak);
    }

    public Tensor Loss(Tensor estimate, Tensor truth, Tensor scored, Tensor peak) =>
        Losses.RootMeanSquare((estimate - truth) / peak * (peak / 40).pow(0.15), scored);

    private static float Peak(Random random) => (float)(random.Chance(0.88) ? random.LogUniform(16, 75) : random.LogUniform(5, 5000));

    private static float[] Times(float[] picture, float peak) => Array.ConvertAll(picture, value => value * peak);

    // A periodic patch has far more seam for its area than a frame has, so most patches get their opposite edges blended.
    private float[] Seamless(Random random, int side)
    {
        CleanImage image = images[random.Next(images.Count)];
        int wide = Math.Min(side + Overlap, image.ShortSide), overlap = wide - side;
        float[] source = image.Patch(random, wide, 1, Channels), patch = new float[Channels * side * side];
        for (int i = 0; i < source.Length; i++)
        {
            int x = i % wide, y = i / wide % wide;
            patch[(i / (wide * wide) * side + y % side) * side + x % side] += Share(x) * Share(y) * source[i];
        }

        return patch;

        float Share(int at) => at < overlap ? (at + 0.5f) / overlap : at < side ? 1 : (wide - at - 0.5f) / overlap;
    }
}

using Faint.Bregman.Numerics;
using Faint.Bregman.Torch.Training;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>Patches of colour photographs, mostly at the paper's light levels.</summary>
internal sealed class PhotoScenes(IReadOnlyList<CleanImage> images, bool mirrored = false) : ISceneSource
{
    public const int Channels = 3;

    /// <summary>A patch with a white of 1.</summary>
    public float[] Picture(Random random, int side) => images[random.Next(images.Count)].Patch(random, side, 1, Channels);

    public float[] Draw(Random random, int side) => Times(Picture(random, side), Peak(random));

    public BlurredFrame Blurred(Random random, int side)
    {
        float peak = Peak(random);

        // One in five keeps its seam, which is as much seam for the area as a frame five times as wide has.
        if (mirrored && !random.Chance(0.2))
            return BlurredFrame.Mirrored(random, Times(Picture(random, side), peak), side, peak);
        float[] picture = mirrored ? Picture(random, side) : PatchEdges.Periodic(random, images[random.Next(images.Count)], side, 1, Channels);
        return BlurredFrame.Photograph(random, Times(picture, peak), side, peak);
    }

    public Tensor Loss(Tensor estimate, Tensor truth, Tensor scored, Tensor peak) =>
        Losses.RootMeanSquare((estimate - truth) / peak * (peak / 40).pow(0.15), scored);

    private static float Peak(Random random) => (float)(random.Chance(0.88) ? random.LogUniform(16, 75) : random.LogUniform(5, 5000));

    private static float[] Times(float[] picture, float peak) => Array.ConvertAll(picture, value => value * peak);
}

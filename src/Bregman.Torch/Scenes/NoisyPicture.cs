using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;

namespace Faint.Bregman.Torch.Scenes;

/// <summary>A colour picture from 0 to 1 under Bregman noise.</summary>
internal sealed record NoisyPicture(float[] Truth, float[] Noisy, float Gamma)
{
    /// <summary>A grey frame reaches a colour model with the same noise in each channel, so some pictures are drawn so.</summary>
    public static NoisyPicture Draw(Random random, float[] picture, Geometry geometry, double gamma, double greyChance)
    {
        int length = random.Chance(greyChance) ? picture.Length / PhotoScenes.Channels : picture.Length;
        float[] truth = Array.ConvertAll(picture[..length], value => Math.Max(value, LearnedDenoiser.LeastValue));
        float[] noisy = Array.ConvertAll(truth, value => (float)geometry.Sample(random, value, gamma));
        return new NoisyPicture(Fill(truth), Fill(noisy), (float)gamma);

        float[] Fill(float[] values) => length == picture.Length ? values : [.. values, .. values, .. values];
    }
}

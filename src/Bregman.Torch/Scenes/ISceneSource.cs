namespace Faint.Bregman.Torch.Scenes;

/// <summary>The scenes and problems of one field.</summary>
internal interface ISceneSource
{
    /// <summary>A square scene in expected counts.</summary>
    float[] Draw(Random random, int side);

    BlurredFrame Blurred(Random random, int side);

    /// <summary>The mean loss of a batch of estimates, in counts, over the pixels that are scored.</summary>
    Tensor Loss(Tensor estimate, Tensor truth, Tensor scored, Tensor peak);
}

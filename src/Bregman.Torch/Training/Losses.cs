namespace Faint.Bregman.Torch.Training;

internal static class Losses
{
    /// <summary>
    /// The logarithm of each patch's squared error, so that every light level counts alike, as in a mean of PSNRs. Near a
    /// bright star that error is all in the core; a second term, in units of each pixel's noise, sees the ripples on the sky.
    /// </summary>
    public static Tensor Restoration(Tensor estimate, Tensor truth, Tensor scored)
    {
        Tensor error = estimate - truth, variance = truth + 0.5;
        Tensor squared = Mean(error * error) / Mean(variance), local = Mean((error * error / variance + 0.01).sqrt());
        return ((squared + 0.02).log() + local.log() * 0.5).mean();

        Tensor Mean(Tensor values) => (values * scored).sum([1L, 2, 3]) / scored.sum([1L, 2, 3]);
    }
}

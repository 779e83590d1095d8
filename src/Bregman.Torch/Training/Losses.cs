namespace Faint.Bregman.Torch.Training;

internal static class Losses
{
    /// <summary>
    /// The logarithm of each patch's squared error, so that every light level counts alike, as in a mean of PSNRs. Near a
    /// bright star that error is all in the core; a second term, in units of each pixel's noise, sees the ripples on the sky.
    /// An error under the least share of the noise's variance gains little by being smaller.
    /// </summary>
    public static Tensor Restoration(Tensor estimate, Tensor truth, Tensor scored, double leastShare = 0.05)
    {
        Tensor error = estimate - truth, variance = truth + 0.5;
        Tensor squared = Mean(error * error, scored) / Mean(variance, scored), local = Mean((error * error / variance + 0.01).sqrt(), scored);
        return ((squared + leastShare).log() + local.log() * 0.25).mean();
    }

    /// <summary>For pictures with a white of 1. A picture's PSNR rests on its busy parts, so patches do not count alike here.</summary>
    public static Tensor RootMeanSquare(Tensor error, Tensor scored) => (Mean(error * error, scored) + 1e-4).sqrt().mean() * 30;

    private static Tensor Mean(Tensor values, Tensor scored) => (values * scored).sum([1L, 2, 3]) / scored.sum([1L, 2, 3]);
}

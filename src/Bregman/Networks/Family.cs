namespace Faint.Bregman.Networks;

/// <summary>What a network is shown of an image v. The first view has a noise of 1, and its filters have zero mean.</summary>
internal enum Family
{
    /// <summary>
    /// For v = 2√counts: t = scale · v, and the contrast 3 log(t² + 4). The second filters have zero mean too, and the activations
    /// pass through zero, so every flat image has G = 0: the prior prefers no level and draws no pattern on an empty sky.
    /// </summary>
    Photon,

    /// <summary>For Burg's noise: √γ log v, the level 4v, and a map of log(γ / 100). The potential is G / γ.</summary>
    Burg,

    /// <summary>For Gaussian noise: √γ v, and the rest as for Burg's.</summary>
    Gaussian,

    /// <summary>The paper's network N, which sees v and a map of 1/γ. Here r = N − v.</summary>
    DruNet,
}

internal static class Views
{
    public const float ContrastGain = 3, ContrastKnee = 4, LevelGain = 4, MiddleGamma = 100;

    /// <summary>Keeps the logarithm finite.</summary>
    public const float LeastValue = 1e-6f;

    public static int Count(Family family) => family == Family.DruNet ? 1 : 2;

    public static int Inputs(Architecture network) => Count(network.Family) * network.CellLength() + (network.Family == Family.Photon ? 0 : 1);
}

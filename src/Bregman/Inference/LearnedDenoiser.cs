using Faint.Bregman.Geometries;
using Faint.Bregman.Networks;

namespace Faint.Bregman;

/// <summary>A model as a denoiser of its geometry's noise, at the network's γ, on images from 0 to 1.</summary>
public sealed class LearnedDenoiser(Network network) : IPotential
{
    /// <summary>The least value that the paper trains on, and starts from.</summary>
    internal const float LeastValue = 0.001f;

    /// <summary>The geometry that the model was trained in.</summary>
    public Geometry Geometry { get; } = Geometry.Named(network.Model.Geometry);

    /// <summary>The potential g of the score denoiser. For a model in photon units that is G(2√(γy)) / γ.</summary>
    public double Evaluate(Shape shape, float[] image, float[] gradient)
    {
        if (network.Model.Header.Architecture.Family != Family.Photon)
            return network.Evaluate(shape, image, gradient);
        return new OnRoots(network, (float)network.Gamma).Evaluate(shape, image, gradient);
    }

    /// <summary>The score denoiser B(image) or, for a model with no potential, the image less its predicted noise.</summary>
    public float[] Apply(Shape shape, float[] image)
    {
        if (network.Model.HasPotential)
            return WholeCells.Denoise(network, shape, image, new ScoreDenoiser(Geometry, this).Apply);
        float[] result = network.Noise(shape, image);
        for (int i = 0; i < result.Length; i++)
            result[i] = image[i] - result[i] * (float)Math.Sqrt(Geometry.InverseCurvature(image[i]) / network.Gamma);
        return result;
    }
}

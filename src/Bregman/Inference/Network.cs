using Faint.Bregman.Models;
using Faint.Bregman.Networks;

namespace Faint.Bregman;

/// <summary>A model on an engine. An instance serves one caller at a time.</summary>
public abstract class Network : IPotential
{
    private float[] shown = [], answer = [];

    private protected Network(Model model) => Model = model;

    /// <summary>The weights and their description.</summary>
    public Model Model { get; }

    /// <summary>The level of Bregman noise that the network is told of. A model in photon units takes no notice.</summary>
    public double Gamma { get; set; } = 1;

    /// <summary>The model's potential. A grey image is shown to a colour model in each channel, and gets a channel's share.</summary>
    public double Evaluate(Shape shape, float[] image, float[] gradient) => Model.HasPotential
        ? RunChannels(shape, image, gradient)
        : throw new InvalidOperationException("This model predicts the noise directly, and has no potential.");

    internal IPotential AtLevel(double gamma)
    {
        Gamma = gamma;
        return this;
    }

    /// <summary>What a model with no potential takes the noise to be, in units of its standard deviation.</summary>
    internal float[] Noise(Shape shape, float[] image)
    {
        var noise = new float[image.Length];
        RunChannels(shape, image, noise);
        return noise;
    }

    /// <summary>The factor on Σ ρ(r).</summary>
    internal float Weight =>
        Model.Header.Architecture.Family is Family.Burg or Family.Gaussian ? Model.Header.Weight / (float)Gamma : Model.Header.Weight;

    /// <summary>Returns the potential and fills its gradient or, where there is none, fills r.</summary>
    private protected abstract double Run(Shape shape, float[] image, float[] result);

    private double RunChannels(Shape shape, float[] image, float[] result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(image.Length, shape.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Length, shape.Length);
        int channels = Model.Channels, plane = shape.Width * shape.Height;
        if (shape.Channels == channels)
            return Run(shape, image, result);

        double sum = 0;
        if (shown.Length != plane * channels)
            (shown, answer) = (new float[plane * channels], new float[plane * channels]);
        for (int start = 0; start < image.Length; start += plane)
        {
            for (int channel = 0; channel < channels; channel++)
                Array.Copy(image, start, shown, channel * plane, plane);
            sum += Run(shape with { Channels = channels }, shown, answer) / channels;
            Span<float> mean = result.AsSpan(start, plane);
            mean.Clear();
            for (int channel = 0; channel < channels; channel++)
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(answer.AsSpan(channel * plane, plane), 1f / channels, mean, mean);
        }

        return sum;
    }
}

using Faint.Bregman.Geometries;
using Faint.Imaging.Measuring;

namespace Faint.Imaging;

/// <summary>The parameters of a frame under Bregman noise, and its denoising by a model that was trained on such noise.</summary>
[Heading("Bregman noise")]
internal sealed class BregmanNoiseOptions
{
    [Parameter("The level γ of Bregman noise, for a model that was trained on it, such as `paper`. A higher level means less noise.",
        Min = 3, Max = 1e6, Advanced = true)]
    public double? Gamma { get; set; }

    [Parameter(
        "The pixel value of white, for such a model. By default it is 1, 255 or 65535 if the frame looks so, and otherwise its brightest "
        + "part.",
        Min = 1e-30, Advanced = true)]
    public double? White { get; set; }

    public Frame Denoise(Frame input, Network network, double strength, FilterContext context)
    {
        network.Gamma = (Gamma ?? throw new BadInputException("this model needs the noise level; add --gamma, as simulate was given it")) / strength;
        var denoiser = new LearnedDenoiser(network);
        float least = denoiser.Geometry == Geometry.Euclidean ? float.MinValue : LearnedDenoiser.LeastValue;
        var units = new NoiseModel(1 / (White ?? FindWhite(input, context)), 0, 0);
        PlaneGroups groups = network.Model.Channels == 3 ? PlaneGroups.Colours(input.Info) : PlaneGroups.Apart(input.Info);
        return Denoising.Apply(
            new Observer(input, groups, _ => units, null), context,
            (shape, image) => denoiser.Apply(shape, Array.ConvertAll(image, value => Math.Max(value, least))));
    }

    private static double FindWhite(Frame input, FilterContext context)
    {
        var shape = new Shape(input.Info.Width, input.Info.Height);
        double brightest = Enumerable.Range(0, Math.Min(input.Info.Planes, 6)).Max(plane => Brightness.Highlight(shape, input.ReadPlane(plane)));
        double white = input.Info.IntegerBits == 8 ? 255
            : new double[] { 1, 255, 65535 }.FirstOrDefault(usual => brightest / usual is > 0.3 and < 1.8, brightest > 0 ? brightest : 1);
        context.Resolve("white", white, "estimated");
        return white;
    }
}

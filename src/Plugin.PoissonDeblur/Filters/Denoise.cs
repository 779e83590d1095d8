using Faint.Bregman;
using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Imaging;
using Faint.Imaging.Cameras;
using Faint.Imaging.Neighbours;

namespace Faint.PoissonDeblur;

[Contribution("denoise", "Removes photon and read noise with the Bregman Score Denoiser. It needs no PSF, and keeps the blur.",
    Category = Categories.Restore, Keywords = ["noise", "smooth", "clean", "restore", "shot"], Example = "cells.tif -o clean.tif")]
internal sealed class Denoise : Filter
{
    [Parameter("Multiplies the variance of the noise: 1 is the camera's own, and more is smoother.", Min = 0.01, Max = 100)]
    [Heading(Headings.Restoration)]
    public double Strength { get; set; } = 1;

    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    [ParameterGroup]
    public DenoisingOptions Options { get; } = new();

    [ParameterGroup]
    public NeighbourOptions Stack { get; } = new();

    [ParameterGroup]
    public NetworkOptions Network { get; } = new();

    [ParameterGroup]
    public BregmanNoiseOptions Noise { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        var (model, name) = Network.Choose(Noise.Gamma is null ? Models.Science : Models.Paper, ModelPurpose.Denoise, context);
        ModelShelf.Require(model, name, "denoise", ModelPurpose.Denoise, null, null, "give science, or paper with --gamma");
        Network network = Network.Start(model, context);
        if (Noise.Gamma is not null || model.Geometry != Geometry.Shannon.Name)
        {
            if (Options.Residual is not null)
                throw new BadInputException("--residual is in units of a camera's noise, and --gamma knows no camera; leave out one of them");
            if (Options.Error is not null)
                throw new BadInputException("--error follows from a camera's noise, and --gamma knows no camera; leave out one of them");
            context.Ignore(
                "under Bregman noise, which knows no camera; leave out --gamma to denoise photon counts",
                [.. CameraOptions.Flags, "scales", "keep-outliers", "neighbours"]);
            return Noise.Denoise(input, network, Strength, context);
        }

        context.Ignore("on photon counts; it belongs to --gamma", "white");
        Exposure exposure = Camera.Expose(input, context);

        // A model of the user's own for single planes is used throughout. One for stacks leaves the pooled planes to ours.
        bool isOurs = name.Equals(Models.Science, StringComparison.OrdinalIgnoreCase);
        Reach? reach = Reach.Of(exposure.Frame.Info, Stack.Most, isOurs || model.SeesNeighbours, context);
        if (model.SeesNeighbours && reach is not { SeenSteps: > 0 })
            throw new BadInputException($"the model {name} takes three neighbouring planes, and this run has none; give --model science");
        var denoisers = new CountDenoisers(Network, network, context) { KeepsTails = Options.KeepOutliers, Strength = (float)Strength };
        return Denoising.Apply(exposure, Options, reach, context, denoisers.For(reach), Network.BytesPerValue(model));
    }
}

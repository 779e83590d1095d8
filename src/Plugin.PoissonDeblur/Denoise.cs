using Faint.Bregman;
using Faint.Bregman.Models;
using Faint.Imaging;
using Faint.Imaging.Cameras;

namespace Faint.PoissonDeblur;

[Contribution("denoise", "Removes photon and read noise with one pass of the Bregman Score Denoiser.")]
internal sealed class Denoise : Filter
{
    [ParameterGroup]
    public CameraOptions Camera { get; } = new();

    [Parameter("Multiplies the noise's variance: 1 is the camera's own, and more is smoother.", Min = 0.01, Max = 100)]
    public double Strength { get; set; } = 1;

    [ParameterGroup]
    public NetworkOptions Network { get; } = new();

    public override Frame Apply(Frame input, FilterContext context)
    {
        var denoiser = new PhotonDenoiser(Network.Load(ModelPurpose.Denoise, new Workers(context.Threads, context.Cancellation), context));
        return Denoising.Apply(input, Camera.Resolve(input, context), context, (shape, counts) => denoiser.Apply(shape, counts, (float)Strength));
    }
}

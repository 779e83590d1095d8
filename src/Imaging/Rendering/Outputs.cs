using Faint.Imaging.Cameras;

namespace Faint.Imaging.Rendering;

/// <summary>What a run makes beside its result, for all the planes of a frame.</summary>
internal sealed class Outputs
{
    public Outputs(Deconvolution options, Exposure exposure, FilterContext context)
    {
        Camera = exposure.Camera;
        if (exposure.Companion(options.Reference, "reference") is Frame reference)
        {
            FrameInfo stored = reference.Info with { IntegerBits = options.Reference!.Info.IntegerBits };
            Reference = new ReferenceScene(reference.With(stored), exposure.Frame, Camera, context);
        }

        if (options.Residual is not null)
        {
            Frame frame = exposure.Finish((Residual = new SideFrame(exposure.Frame.Info)).Frame);
            MetadataEntry[] unitless = [.. frame.Info.Metadata.Where(entry => entry.Key != "BUNIT")];
            context.Attach("residual", frame.With(frame.Info with { Noise = null, IntegerBits = null, Source = null, Metadata = unitless }));
        }
    }

    public NoiseModel Camera { get; }

    public ReferenceScene? Reference { get; }

    public SideFrame? Residual { get; }
}

using Faint.Imaging.Cameras;

namespace Faint.Imaging.Rendering;

/// <summary>What a run makes, for all the planes of a frame.</summary>
internal sealed class Outputs
{
    private readonly Exposure exposure;

    public Outputs(Deconvolution options, PointOptions? points, Resolution resolution, Exposure exposure, FilterContext context)
    {
        this.exposure = exposure;
        Resolution = resolution;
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

        if (points?.Starless is not null)
        {
            Frame frame = Finish((Starless = new SideFrame(exposure.Frame.Info)).Frame);
            context.Attach("starless", frame.With(frame.Info with { Source = null }));
        }

        if (points?.Catalogue is not null)
            context.AttachText("catalogue", (Catalogue = new PointCatalogue(exposure, TangentPlane.Of(exposure.Frame.Info, context))).Write);
    }

    public NoiseModel Camera => exposure.Camera;

    public Resolution Resolution { get; }

    public ReferenceScene? Reference { get; }

    public SideFrame? Residual { get; }

    public SideFrame? Starless { get; }

    public PointCatalogue? Catalogue { get; }

    /// <summary>Restored planes in the input's own arrangement, with their camera and their resolution.</summary>
    public Frame Finish(Frame planes) => Resolution.Record(exposure.Finish(planes), exposure.Pitch);
}

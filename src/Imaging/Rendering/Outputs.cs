using Faint.Imaging.Cameras;

namespace Faint.Imaging.Rendering;

/// <summary>What a run makes, for all the planes of a frame.</summary>
internal sealed class Outputs
{
    private readonly Exposure exposure;

    public Outputs(Deconvolution options, PointOptions? points, bool hasPoints, Resolution resolution, Exposure exposure, FilterContext context)
    {
        this.exposure = exposure;
        Resolution = resolution;
        BalancesFlux = points is { Obstacle: null };
        if (exposure.Companion(options.Reference, "reference") is Frame reference)
        {
            FrameInfo stored = reference.Info with { IntegerBits = options.Reference!.Info.IntegerBits };
            Reference = new ReferenceScene(reference.With(stored), exposure.Frame, exposure.CameraOf, context);
        }

        Residual = options.Residual is null && !context.ShowsOutputs ? null : SideFrame.Residual(exposure, context);
        Verdict = new Verdict(exposure, hasPsf: true, context);
        bool showsPoints = hasPoints && context.ShowsOutputs;
        if (points?.Starless is not null || showsPoints)
        {
            Frame frame = Finish((Starless = new SideFrame(exposure.Frame.Info)).Frame);
            context.Attach("starless", frame.With(frame.Info with { Source = null }));
        }

        if (points?.Catalogue is not null || showsPoints)
            context.AttachText("catalogue", (Catalogue = new PointCatalogue(exposure, TangentPlane.Of(exposure.Frame.Info, context))).Write);
    }

    /// <summary>
    /// Whether the flux of any faint tile is balanced. The paper's methods and the baselines are left as they are unless the frame
    /// has under a photon in a pixel.
    /// </summary>
    public bool BalancesFlux { get; }

    public Verdict Verdict { get; }

    public Resolution Resolution { get; }

    public ReferenceScene? Reference { get; }

    public SideFrame? Residual { get; }

    public ErrorMap? Error { get; init; }

    public SideFrame? Starless { get; }

    public PointCatalogue? Catalogue { get; }

    /// <summary>Restored planes in the input's own arrangement, with their camera and their resolution.</summary>
    public Frame Finish(Frame planes) => Resolution.Record(exposure.Finish(planes), exposure.Pitch);
}

namespace Faint.Host.Previews;

/// <summary>Draws a preview from two excerpts and the report of the plane that they show.</summary>
internal interface IPreviewPainter
{
    Frame Draw(Frame before, Frame after, PlaneReport? report);
}

/// <summary>--preview: the frame before and after, above the curves of the solve.</summary>
internal static class Preview
{
    private static readonly Lazy<IPreviewPainter> Painter = new(() => DesktopLibrary.Create<IPreviewPainter>("Faint.Desktop.Plots.PreviewPainter"));

    /// <summary>The planes shown: the middle slice of the first time point, in colour or else its first channel.</summary>
    public static int[] Planes(FrameInfo info) => [.. Enumerable.Range(info.Slices / 2 * info.Channels, info.IsColour ? 3 : 1)];

    public static Frame Excerpt(Frame frame) => new Excerpt(frame.Info).Of(frame);

    public static Frame Draw(Frame before, Frame after, PlaneReport? report) => Painter.Value.Draw(before, after, report);
}

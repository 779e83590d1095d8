namespace Faint.Imaging;

/// <summary>The parameters of denoising that belong to no camera and no denoiser.</summary>
internal sealed class DenoisingOptions
{
    [Parameter("With 2, the frame is also denoised at half its size, and that result is used where there is no finer detail. 1 is a single pass.",
        Min = 1, Max = 2, Advanced = true, Formerly = "1")]
    [Heading(Headings.Restoration)]
    public int Scales { get; set; } = 2;

    [Parameter("Keeps hot pixels, dead pixels and cosmic rays. By default they are left out and filled in.", Advanced = true, Formerly = "true")]
    [Heading(Headings.BadPixels)]
    public bool KeepOutliers { get; set; }

    [Parameter("Also writes the residual: data minus result, in standard deviations of the noise. A good result leaves no pattern in it.",
        IsOutput = true)]
    public string? Residual { get; set; }

    [Parameter(Rendering.ErrorMap.Description, IsOutput = true)]
    public string? Error { get; set; }
}

namespace Faint.Imaging;

/// <summary>The parameters of denoising that belong to no camera and no denoiser.</summary>
internal sealed class DenoisingOptions
{
    [Parameter("2 also denoises the frame at half its size, and takes that where it has no finer detail. 1 is a single pass.", Min = 1, Max = 2,
        Advanced = true, Formerly = "1")]
    public int Scales { get; set; } = 2;

    [Parameter("Keep hot and dead pixels and cosmic rays, which are otherwise left out and filled in.", Advanced = true, Formerly = "true")]
    public bool KeepOutliers { get; set; }

    [Parameter("Also write the frame minus the result, in units of the noise. A good result leaves no pattern.", IsOutput = true, Advanced = true)]
    public string? Residual { get; set; }

    [Parameter(Rendering.ErrorMap.Description, IsOutput = true)]
    public string? Error { get; set; }
}

namespace Faint.Imaging.Neighbours;

/// <summary>What a deconvolution needs to draw on neighbouring planes: how far to look, and the denoiser that says where they agree.</summary>
internal sealed record Neighbourhood(Reach Reach, CountDenoiser Denoise);

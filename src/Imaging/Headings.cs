namespace Faint.Imaging;

/// <summary>The headings that several classes of parameters share.</summary>
internal static class Headings
{
    public const string Psf = "Blur", Restoration = "Restoration", BadPixels = "Bad pixels";
}

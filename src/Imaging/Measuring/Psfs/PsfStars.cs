namespace Faint.Imaging.Psfs;

/// <summary>A star or bead that a PSF was measured from, in the input's pixels. With no channel, it served them all.</summary>
internal readonly record struct PsfStar(double X, double Y, int Z, int? Channel, double Fwhm);

/// <summary>The table of those, for a host that marks them on the image.</summary>
internal static class PsfStars
{
    public static void Show(FilterContext context, IEnumerable<PsfStar> stars)
    {
        if (!context.ShowsOutputs)
            return;
        context.AttachText("psf-stars", text =>
        {
            text.WriteLine("x,y,z,channel,fwhm");
            foreach (PsfStar star in stars)
                text.WriteLine(FormattableString.Invariant($"{star.X:F2},{star.Y:F2},{star.Z},{star.Channel},{star.Fwhm:F2}"));
        });
    }
}

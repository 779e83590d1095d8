using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>The second step: an observation's sky, and its bad pixels, which lose their weight.</summary>
internal sealed class Measurer(Observer observer, Backgrounds backgrounds, FilterContext context)
{
    /// <summary>Each channel's PSF at its sharpest. Without them, bad pixels are not looked for.</summary>
    public IReadOnlyList<Kernel>? Sharpest { get; init; }

    public Measurement Measure(PlaneGroup group)
    {
        Observation seen = observer.Observe(group);
        var measured = new Measurement(seen, backgrounds.Of(group, seen.Counts));
        seen.Figures["outlier-pixels"] = Sharpest is null ? 0
            : group.Planes.Index().Sum(plane => RejectBadPixels(measured, plane.Index, Sharpest[plane.Item % Sharpest.Count]));
        return measured;
    }

    private int RejectBadPixels(Measurement measured, int place, Kernel psf)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        int length = measured.Seen.Shape.Width * measured.Seen.Shape.Height;
        List<int> found = BadPixels.Find(measured.Seen, place, psf);
        if (found.Count > 10 + 0.02 * length)
        {
            context.Warn("too many pixels are sharper than the PSF allows to be cosmic rays, so they were kept; check the PSF's width and the gain");
            return 0;
        }

        found.ForEach(i => measured.Seen.Weigh(place * length + i, 0));
        return found.Count;
    }
}

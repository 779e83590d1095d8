using Faint.Bregman.Operators;

namespace Faint.Imaging.Measuring;

/// <summary>Takes the weight from bad rows and columns, hot and dead pixels and cosmic rays.</summary>
internal static class Outliers
{
    private const double MostShare = 0.02;

    /// <summary>
    /// Observes a group without its outliers, unless the observer keeps them. They are judged by each channel's PSF at its sharpest.
    /// Without one, only what no optics could make is rejected.
    /// </summary>
    public static Observation ObserveClean(this Observer observer, PlaneGroup group, IReadOnlyList<Kernel>? sharpest, RunContext context)
    {
        Observation seen = observer.Observe(group);
        if (!observer.KeepsOutliers)
            Reject(seen, sharpest, context);
        return seen;
    }

    private static void Reject(Observation seen, IReadOnlyList<Kernel>? sharpest, RunContext context)
    {
        int length = seen.Shape.Width * seen.Shape.Height;
        Workers workers = new Workers(context.Threads, context.Cancellation).For(length);
        foreach (var (place, plane) in seen.Group.Planes.Index())
        {
            Kernel? psf = sharpest?[plane % sharpest.Count];
            List<int> lines = [], pixels = [];
            workers.Each(2, job =>
            {
                if (job == 0)
                    lines = BadLines.Find(seen.Counts.AsMemory(place * length, length), seen.Shape.Width, seen.PixelVariance, onlyLong: psf is null);
                else
                    pixels = BadPixels.Find(seen, place, psf);
            });
            bool tooMany = pixels.Count > 10 + MostShare * length;
            if (tooMany && psf is not null)
            {
                context.Warn("too many pixels are sharper than the PSF allows to be cosmic rays, so they were kept; "
                    + "check the PSF's width and the gain");
            }

            seen.Reject(lines.Concat(tooMany ? [] : pixels).Select(i => place * length + i));
        }
    }
}

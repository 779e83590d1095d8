namespace Faint.Basics.Combining;

/// <summary>Warns where stars move between frames, since combining would smear them, or reject them as outliers.</summary>
internal static class StarDrift
{
    private const int MostPixels = 1 << 21, SureVotes = 3, ManyStars = 8;

    // In pixels: a drift that widens a star noticeably, and how near two pairs' shifts must be to agree.
    private const double NoticeableDrift = 0.5, Agreement = 1;
    private const double LargestFluxRatio = 3;

    public static void Check(IReadOnlyList<Frame> frames, FilterContext context)
    {
        // A thick CCD's darks have round blobs, which are in another place each time.
        if (frames[0].Info.Find("IMAGETYP")?.Contains("dark", StringComparison.OrdinalIgnoreCase) == true)
            return;
        List<Star> first = StarsOf(frames[0]);
        (double Drift, int Frame) largest = default;
        for (int number = 1; number < frames.Count && first.Count > 0 && double.IsFinite(largest.Drift); number++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (Drift(first, StarsOf(frames[number])) is var drift && drift > largest.Drift)
                largest = (drift, number + 1);
        }

        if (largest.Drift > NoticeableDrift)
        {
            string how = double.IsFinite(largest.Drift) ? $"by {largest.Drift:F1} pixels" : "and no shift brings them back,";
            context.Warn($"the stars move {how} between frames 1 and {largest.Frame}, and combine does not register; align the frames first");
        }
    }

    // The middle rows of the middle slice.
    private static List<Star> StarsOf(Frame frame)
    {
        FrameInfo info = frame.Info;
        int rows = Math.Clamp(MostPixels / info.Width, 1, info.Height);
        return new BrightStars(frame.ReadRows(info.Slices / 2 * info.Channels, (info.Height - rows) / 2, rows), info.Width).Find();
    }

    // The shift that most pairs of like stars agree on. It is infinite where many stars agree on none, as after a rotation.
    private static double Drift(List<Star> first, List<Star> other)
    {
        (double X, double Y)[] shifts =
        [
            .. from one in first
               from two in other
               where Math.Max(one.Flux / two.Flux, two.Flux / one.Flux) < LargestFluxRatio
               select (two.X - one.X, two.Y - one.Y),
        ];
        (double X, double Y)[] votes = shifts.OrderBy(shift => double.Hypot(shift.X, shift.Y))
            .Select(shift => Array.FindAll(shifts, near => Math.Abs(near.X - shift.X) < Agreement && Math.Abs(near.Y - shift.Y) < Agreement))
            .MaxBy(agreeing => agreeing.Length) ?? [];
        int fewer = Math.Min(first.Count, other.Count);
        if (votes.Length >= Math.Max(SureVotes, fewer / 4) || (votes.Length > 0 && votes.Length == Math.Max(first.Count, other.Count)))
            return double.Hypot(votes.Average(shift => shift.X), votes.Average(shift => shift.Y));
        return fewer >= ManyStars && shifts.Length >= fewer ? double.PositiveInfinity : 0;
    }
}

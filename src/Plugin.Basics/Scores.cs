namespace Faint.Basics;

/// <summary>How close a frame is to a reference, over the pixels that both hold.</summary>
internal sealed record Scores(double Rmse, double Ssim, double Peak, double Flux, double ReferenceFlux)
{
    public double Psnr => 20 * Math.Log10(Peak / Rmse);

    /// <summary>Null if they share no pixel. The flux is the frame's own, before any fit.</summary>
    public static Scores? Of(Frame frame, Frame reference, double? peak, bool fit)
    {
        double count = 0, flux = 0, truth = 0, top = 0;
        foreach (var (x, y) in Pairs(frame, reference))
            (count, flux, truth, top) = (count + 1, flux + x, truth + y, Math.Max(top, Math.Abs(y)));
        if (count == 0)
            return null;

        if (fit)
        {
            double mean = flux / count, spread = Pairs(frame, reference).Sum(pair => (pair.X - mean) * (pair.X - mean));
            double slope = spread > 0 ? Pairs(frame, reference).Sum(pair => (pair.X - mean) * pair.Y) / spread : 0;
            frame = frame.Map((plane, _) => Array.ConvertAll(plane, x => (float)((x - mean) * slope + truth / count)));
        }

        double range = peak ?? (reference.Info.IntegerBits == 8 ? 255 : top);
        double ssim = Enumerable.Range(0, frame.Info.Planes)
            .Select(plane => StructuralSimilarity.Of(frame.ReadPlane(plane), reference.ReadPlane(plane), frame.Info.Width, range))
            .Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        return new Scores(Math.Sqrt(Pairs(frame, reference).Average(pair => Math.Pow(pair.X - pair.Y, 2))), ssim, range, flux, truth);
    }

    private static IEnumerable<(double X, double Y)> Pairs(Frame frame, Frame reference) => Enumerable.Range(0, frame.Info.Planes)
        .SelectMany(plane => frame.ReadPlane(plane).Zip(reference.ReadPlane(plane), (x, y) => (X: (double)x, Y: (double)y)))
        .Where(pair => double.IsFinite(pair.X + pair.Y));
}

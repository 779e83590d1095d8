namespace Faint.Basics;

/// <summary>How close a frame is to a reference, over the pixels that both hold.</summary>
internal sealed record Scores(double Rmse, double Ssim, double Peak, double Flux, double ReferenceFlux)
{
    public double Psnr => 20 * Math.Log10(Peak / Rmse);

    /// <summary>Null if they share no pixel. The flux is the frame's own, before any fit.</summary>
    public static Scores? Of(Frame frame, Frame reference, double? peak, bool fit)
    {
        double count = 0, flux = 0, truth = 0, top = 0;
        EachPlane(frame, reference, (a, b) => EachPair(a, b, (x, y) =>
        {
            count++;
            flux += x;
            truth += y;
            top = Math.Max(top, Math.Abs(y));
        }));
        if (count == 0)
            return null;

        double range = peak ?? (reference.Info.IntegerBits == 8 ? 255 : top), squares = 0;
        List<double> similarities = [];
        EachPlane(fit ? Fitted(frame, reference, flux / count, truth / count) : frame, reference, (a, b) =>
        {
            similarities.Add(StructuralSimilarity.Of(a, b, frame.Info.Width, range));
            EachPair(a, b, (x, y) => squares += (x - y) * (x - y));
        });
        return new Scores(Math.Sqrt(squares / count), similarities.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average(), range, flux, truth);
    }

    private static Frame Fitted(Frame frame, Frame reference, double mean, double referenceMean)
    {
        double spread = 0, covariance = 0;
        EachPlane(frame, reference, (a, b) => EachPair(a, b, (x, y) =>
        {
            spread += (x - mean) * (x - mean);
            covariance += (x - mean) * y;
        }));
        double slope = spread > 0 ? covariance / spread : 0;
        return frame.Map((plane, _) =>
        {
            foreach (ref float x in plane.AsSpan())
                x = (float)((x - mean) * slope + referenceMean);
            return plane;
        });
    }

    private static void EachPlane(Frame frame, Frame reference, Action<float[], float[]> work)
    {
        for (int index = 0; index < frame.Info.Planes; index++)
            Visit(index);

        // Apart from the loop, so that nothing holds these planes while the next are read.
        void Visit(int index) => work(frame.ReadPlane(index), reference.ReadPlane(index));
    }

    private static void EachPair(float[] a, float[] b, Action<double, double> work)
    {
        for (int i = 0; i < a.Length; i++)
        {
            if (float.IsFinite(a[i]) && float.IsFinite(b[i]))
                work(a[i], b[i]);
        }
    }
}

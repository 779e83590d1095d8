using Faint.Bregman;

namespace Faint.Basics.Combining;

/// <summary>Combines frames of one shape pixel by pixel. It holds a band of rows from each, so their number hardly costs memory.</summary>
internal sealed class FrameStack
{
    // Wider bands are no faster where rows can be read alone.
    private const double UsualBandBytes = 64 << 20, SpareBytes = 110 << 20;

    // A file that gives only whole planes is read once for each band. Past this many, one copy in a temporary file is cheaper.
    private const int MostPasses = 8;

    // Cosmic rays cover at most a few percent of a long exposure from orbit.
    private const double MostRejected = 0.05;

    private readonly IReadOnlyList<Frame> frames;
    private readonly StackMethod method;
    private readonly double sigma;
    private readonly FilterContext context;
    private readonly int width, height;

    /// <exception cref="BadInputException">Not even one row of each frame fits in the memory.</exception>
    public FrameStack(IReadOnlyList<Frame> frames, StackMethod method, double sigma, FilterContext context)
    {
        (this.frames, this.method, this.sigma, this.context) = (frames, method, sigma, context);
        (width, height) = (frames[0].Info.Width, frames[0].Info.Height);
        context.Require(PlanesBytes(HasRows(frames)) + 2 * RowBytes + PixelSample.MostBytes, $"combining frames of {width} x {height}");
    }

    private double RowBytes => (double)width * frames.Count * sizeof(float);

    public float[] Plane(int index, Action<double> progress)
    {
        IReadOnlyList<Frame> planes = [.. frames.Select(frame => frame.Split(new FrameInfo(width, height))[index])];
        if (!HasRows(planes) && height > MostPasses * BandRows(hasRows: false))
            planes = Held(planes);
        Clipping? clipping = method == StackMethod.Clipped ? new(PixelSample.Of(planes, context.Cancellation), planes.Count, sigma) : null;
        var result = new float[width * height];
        long rejected = 0;
        for (int first = 0, rows = BandRows(HasRows(planes)); first < height; first += rows)
        {
            rejected += CombineBand(planes, first, Math.Min(rows, height - first), clipping, result);
            progress(Math.Min(first + rows, height) / (double)height);
        }

        if (clipping is not null)
            Report(index, (double)rejected / result.Length / planes.Count);
        return result;
    }

    private static bool HasRows(IReadOnlyList<Frame> frames) => frames.All(frame => frame.HasRows);

    private static float Median(Span<float> values)
    {
        int count = Statistics.KeepFinite(values);
        return count == 0 ? float.NaN : Statistics.Median(values[..count]);
    }

    private static float Mean(Span<float> values)
    {
        int count = Statistics.KeepFinite(values);
        double sum = 0;
        foreach (float value in values[..count])
            sum += value;
        return (float)(sum / count);
    }

    // The result and, where only whole planes can be read, one that is being read and one that waits to be collected.
    private double PlanesBytes(bool hasRows) => (hasRows ? 1.0 : 3.0) * width * height * sizeof(float);

    // The last band may wait to be collected while the next is read.
    private int BandRows(bool hasRows)
    {
        double room = (context.Memory - SpareBytes - PlanesBytes(hasRows)) / 3;
        return (int)Math.Clamp((hasRows ? Math.Min(room, UsualBandBytes) : room) / RowBytes, 1, height);
    }

    private IReadOnlyList<Frame> Held(IReadOnlyList<Frame> planes)
    {
        FrameInfo plane = planes[0].Info;
        return context.Hold(Frame.Lazy(plane with { Frames = planes.Count }, number => planes[number].ReadPlane(0))).Split(plane);
    }

    private long CombineBand(IReadOnlyList<Frame> planes, int first, int rows, Clipping? clipping, float[] result)
    {
        var bands = new float[planes.Count][];
        for (int number = 0; number < bands.Length; number++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            bands[number] = planes[number].ReadRows(0, first, rows);
        }

        long rejected = 0;
        new Workers(context.Threads, context.Cancellation).Split(rows * width, (_, from, to) =>
        {
            float[] values = new float[bands.Length], scratch = new float[2 * bands.Length];
            long own = 0;
            for (int i = from; i < to; i++)
            {
                for (int number = 0; number < bands.Length; number++)
                    values[number] = bands[number][i];
                result[first * width + i] = clipping?.Mean(values, scratch, ref own)
                    ?? (method == StackMethod.Median ? Median(values) : Mean(values));
                if (i % width == 0)
                    context.Cancellation.ThrowIfCancellationRequested();
            }

            Interlocked.Add(ref rejected, own);
        });
        return rejected;
    }

    private void Report(int index, double rejected)
    {
        context.Record(new PlaneReport(index) { Figures = new Dictionary<string, double> { ["rejected-share"] = rejected } });
        if (rejected > MostRejected)
        {
            context.Warn($"{100 * rejected:F0}% of the values were rejected as outliers, so the frames differ by more than their noise; "
                + "check that they show the same thing, or use combine --method mean");
        }
    }
}

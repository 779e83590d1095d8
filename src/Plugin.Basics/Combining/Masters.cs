using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Faint.Basics.Combining;

/// <summary>
/// The master darks and flats of calibrate, as frames with one plane for each of their channels. A batch gets the same frames for every
/// input, so each master is made once, and kept where it costs no memory.
/// </summary>
internal static class Masters
{
    // A pixel that sees less than this share of the light is dead.
    private const float LeastResponse = 0.05f;

    private static readonly ConditionalWeakTable<Frame, Dictionary<object, Frame>> Made = [];

    public static Frame Dark(Frame frames, FilterContext context) => Once(frames, nameof(Dark), () => Combined(frames, context), context);

    /// <summary>Each pixel's share of the usual response, in the given frame's order of rows, or NaN where it is dead.</summary>
    public static Frame Response(Frame flats, FrameOrNumber? flatDark, FrameInfo light, FilterContext context)
    {
        Frame? dark = flatDark?.Frame is { } frames ? Dark(frames, context).InRowOrder(light.RowOrder) : null;
        bool isMosaic = light.Find("BAYERPAT") is not null;
        return Once(flats, (flatDark, isMosaic, light.RowOrder), Make, context);

        Frame Make()
        {
            Frame flat = Combined(flats, context).InRowOrder(light.RowOrder);
            return Frame.Lazy(flat.Info with { Channels = Math.Max(flat.Info.Channels, dark?.Info.Channels ?? 1) }, channel =>
            {
                float[] plane = flat.ReadPlane(channel % flat.Info.Channels);
                Subtract(plane, channel, dark, flatDark?.Number ?? 0);
                Normalise(plane, flat.Info.Width, isMosaic ? 2 : 1);
                return plane;
            });
        }
    }

    /// <summary>Takes off a master's plane for this channel or, where there is no master, the level.</summary>
    public static void Subtract(float[] plane, int channel, Frame? master, double level)
    {
        if (master is null)
            TensorPrimitives.Subtract(plane, (float)level, plane);
        foreach (var (start, band) in master is null ? [] : Bands(master, channel))
            TensorPrimitives.Subtract(plane.AsSpan(start, band.Length), band, plane.AsSpan(start, band.Length));
    }

    public static void Divide(float[] plane, int channel, Frame master)
    {
        foreach (var (start, band) in Bands(master, channel))
            TensorPrimitives.Divide(plane.AsSpan(start, band.Length), band, plane.AsSpan(start, band.Length));
    }

    /// <summary>The mean of a master's plane for this channel.</summary>
    public static double Level(Frame master, int channel) =>
        Bands(master, channel).SelectMany(band => band.Values).Where(float.IsFinite).DefaultIfEmpty().Average(value => (double)value);

    private static IEnumerable<(int Start, float[] Values)> Bands(Frame master, int channel)
    {
        const int BandPixels = 1 << 18;
        var (width, height) = (master.Info.Width, master.Info.Height);
        for (int first = 0, rows = Math.Max(BandPixels / width, 1); first < height; first += rows)
            yield return (first * width, master.ReadRows(channel % master.Info.Channels, first, Math.Min(rows, height - first)));
    }

    private static Frame Once(Frame source, object key, Func<Frame> make, FilterContext context)
    {
        Dictionary<object, Frame> made = Made.GetOrCreateValue(source);
        lock (made)
        {
            if (!made.TryGetValue(key, out Frame? master))
                made[key] = master = make() is var frame && frame == source && frame.HasRows ? frame : context.Hold(frame);
            return master;
        }
    }

    private static Frame Combined(Frame frames, FilterContext context)
    {
        IReadOnlyList<Frame> parts = frames.Split(frames.Info with { Slices = 1, Frames = 1 });
        if (parts.Count == 1)
            return frames;
        var stack = new FrameStack(parts, StackMethod.Clipped, Clipping.UsualSigma, context);
        return Frame.Lazy(parts[0].Info, channel => stack.Plane(channel, _ => { }));
    }

    // A mosaic's sites are each scaled to a median of 1, or the flat's colour would tint the frame.
    private static void Normalise(float[] flat, int width, int period)
    {
        int height = flat.Length / width;
        for (int site = 0; site < period * period; site++)
        {
            var (left, top) = (site % period, site / period);
            if (left >= width || top >= height)
                continue;
            float median = StreamedMedian.Of(Site(left, top).Select(i => flat[i]));
            if (!(median > 0))
                throw new BadInputException("the flat holds no light; check --flat and --flat-dark");
            foreach (int i in Site(left, top))
                flat[i] = flat[i] >= LeastResponse * median ? flat[i] / median : float.NaN;
        }

        IEnumerable<int> Site(int left, int top)
        {
            for (int y = top; y < height; y += period)
            {
                for (int x = left; x < width; x += period)
                    yield return y * width + x;
            }
        }
    }
}

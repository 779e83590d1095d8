using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Imaging.Cameras;

/// <summary>
/// Decides whether a frame is a Bayer mosaic, from its header and its pixels. Colour filters put a sharp line into the spectrum
/// at their own period, with the same phase all over the frame, which no scene does.
/// </summary>
internal sealed class MosaicCheck
{
    // Every pattern's period divides the side of a window, so frequencies are whole numbers of cycles across it.
    private const int Side = 24, Nyquist = Side / 2, MostAcross = 12;

    // A line stands this many times over the spectrum beside it, and has at least this share of the level.
    private const double Prominence = 7, LeastShare = 0.002;

    // No sensor's colours respond alike to within this share of the light.
    private const double LeastContrast = 0.01;
    private static readonly Complex[] Waves = [.. Enumerable.Range(0, Side * Side).Select(i =>
        Complex.FromPolarCoordinates(2 * Math.Pow(Math.Sin(Math.PI * (i % Side) / Side), 2) / Side, Math.Tau * (i / Side) * (i % Side) / Side))];

    // From the darkest to the brightest.
    private readonly List<(double Level, float[] Pixels)> windows = [];

    private MosaicCheck(Frame frame)
    {
        FrameInfo info = frame.Info;
        float[] plane = frame.ReadPlane(info.Planes / 2);
        var whole = new Shape(info.Width, info.Height);
        windows.AddRange(from y in Starts(info.Height)
                         from x in Starts(info.Width)
                         let pixels = Tile.At(x, y, new Shape(Side, Side)).Cut(plane, whole)
                         let level = Amplitude(pixels, 0, 0).Real
                         where double.IsFinite(level) && pixels.AsSpan().ContainsAnyExcept(pixels[0])
                         orderby level
                         select (level, pixels));

        static IEnumerable<int> Starts(int length)
        {
            int count = Math.Clamp(length / Nyquist - 1, 0, MostAcross);
            return Enumerable.Range(0, count).Select(i => i * (length / Nyquist - 1) / count * Nyquist);
        }
    }

    public static bool Decide(Mosaic asked, Frame frame, FilterContext context)
    {
        FrameInfo info = frame.Info;
        if (asked == Mosaic.Bayer && info.Channels != 1)
            throw new BadInputException($"a Bayer mosaic has one channel, and this frame has {info.Channels}; leave out --mosaic");
        if (info.Channels != 1)
            return false;
        string? origin = asked == Mosaic.Bayer ? "given" : new MosaicCheck(frame).Origin(asked, info, context);
        if (origin is not null)
            context.Resolve("mosaic", "bayer", origin);
        return origin is not null;
    }

    private string? Origin(Mosaic asked, FrameInfo info, RunContext context)
    {
        bool columns = HasLine(Nyquist, 0), rows = HasLine(0, Nyquist), isBayer = HasLine(Nyquist, Nyquist) || (columns && rows);
        bool hasCard = info.Find("BAYERPAT")?.Trim() is { Length: 4 } card && card.ToUpperInvariant().All("RGBCMYEWLI".Contains);

        // X-Trans has its lines at a third of a cycle a pixel, and a quad Bayer pattern at a quarter.
        if (HasLine(Side / 3, Side / 3) || HasLine(Side / 4, Side / 4) || (HasLine(Side / 4, 0) && HasLine(0, Side / 4)))
        {
            context.Warn("the frame looks like a colour mosaic whose pattern is wider than 2 pixels, such as X-Trans or quad Bayer, "
                + "and its colours will be mixed; debayer it first");
            return null;
        }

        if (asked == Mosaic.None)
        {
            if (isBayer)
                context.Warn("the frame looks like a Bayer mosaic, whose colours --mosaic none will mix; leave that flag out");
            return null;
        }

        if (hasCard && (isBayer || columns || rows || !IsPlain()))
            return "header BAYERPAT";
        if (hasCard)
            context.Warn("the header has a BAYERPAT card, but the pixels show no mosaic, so the card is not used; pass --mosaic bayer to insist");
        else if (isBayer)
            context.Warn("the header names no Bayer pattern, but the frame is a mosaic, so its sites are restored apart; --mosaic none undoes that");
        else if (columns || rows)
            context.Warn($"odd and even {(rows ? "rows" : "columns")} differ, as in a mosaic or an interlaced scan; --mosaic bayer keeps them apart");
        return isBayer ? "found in the frame" : null;
    }

    // Filters show only where there is light, so their absence shows only there too.
    private bool IsPlain()
    {
        var brightest = windows.TakeLast(3).ToList();
        return windows.Count >= 9 && new[] { (Nyquist, 0), (0, Nyquist), (Nyquist, Nyquist) }.All(line =>
            brightest.Sum(window => Amplitude(window.Pixels, line.Item1, line.Item2).Magnitude)
            < LeastContrast * brightest.Sum(window => window.Level - windows[windows.Count / 8].Level));
    }

    // A sky may be neutral where the objects on it are not, so the brightest windows are also tried alone.
    private bool HasLine(int u, int v) => windows.Count > 0 && (HasLine(windows, u, v) || (windows.Count >= 50 && HasLine(windows[^10..], u, v)));

    private static bool HasLine(List<(double Level, float[] Pixels)> some, int u, int v)
    {
        Complex[] line = [.. some.Select(window => Amplitude(window.Pixels, u, v))];
        double amplitude = double.Hypot(Median(line.Select(value => value.Real)), Median(line.Select(value => value.Imaginary)));
        if (amplitude <= LeastShare * Math.Abs(some[some.Count / 2].Level) || amplitude < 0.5 * Median(line.Select(value => value.Magnitude)))
            return false;

        // The window passes nothing from two cycles away. Towards zero a scene has more, so it cannot pass for a line.
        double beside = Median(some.Select(window => Amplitude(window.Pixels, Math.Max(u - 2, 0), Math.Max(v - 2, 0)).Magnitude));
        return amplitude > Prominence * beside * (some.Count < 4 ? 3 : 1);
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }

    // Under Hann's window.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Amplitude(float[] pixels, int u, int v)
    {
        Complex sum = 0;
        for (int y = 0; y < Side; y++)
        {
            Complex row = 0;
            for (int x = 0; x < Side; x++)
                row += Waves[u * Side + x] * pixels[y * Side + x];
            sum += Waves[v * Side + y] * row;
        }

        return sum;
    }
}

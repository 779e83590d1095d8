using System.Buffers.Binary;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The private tags in which a MetaMorph STK file keeps its planes and their sizes.</summary>
internal static class StkTags
{
    public const TiffTag Planes = (TiffTag)33629;
    private const TiffTag Settings = (TiffTag)33628;
    private const int IsCalibrated = 3, PixelWidth = 4, PixelHeight = 5;

    // Each plane has its distance in z as a fraction, then the day and the millisecond of its making and of its last change.
    private const int PlaneBytes = 24, Day = 8, Millisecond = 12;

    /// <summary>Takes the description of the one page. Its planes are slices where they lie apart in z, and else time points.</summary>
    public static FrameInfo Apply(TiffDirectory page, FrameInfo info)
    {
        var (count, position) = page.Find(Planes)!.Value;
        Limits.CheckSize(info.Width, info.Height, (double)count * info.Channels);
        double step = Math.Abs(Fraction(page, position));
        var settings = page.Find(Settings) is var (items, start) ? page.Read(start, 8 * Math.Min(items, 1000)).Chunk(8).ToList() : [];
        double? x = Setting(PixelWidth), y = Setting(PixelHeight);
        info = info with
        {
            Slices = step > 0 ? (int)count : 1,
            Frames = step > 0 ? 1 : (int)count,
            PixelSize = x is not null && settings.Exists(item => Whole(item, 0) == IsCalibrated && Whole(item, 4) != 0)
                ? new PixelSize(x.Value, y ?? x.Value, "um") { Z = step > 0 ? step : null }
                : null,
        };
        double[] times = [.. page.ReadIfThere(position, count * PlaneBytes).Chunk(PlaneBytes)
            .Select(plane => (double)TimeSpan.MillisecondsPerDay * Whole(plane, Day) + Whole(plane, Millisecond))];
        return times.Distinct().Count() < 2 ? info
            : info.WithPlanes([.. times.SelectMany(time => Enumerable.Repeat(new PlaneDetail { Time = (time - times[0]) / 1000 }, info.Channels))]);

        double? Setting(int id) =>
            settings.Find(item => Whole(item, 0) == id) is { } item && Fraction(page, (uint)Whole(item, 4)) is > 0 and < 1e12 and var size
                ? size
                : null;
    }

    private static int Whole(byte[] bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private static double Fraction(TiffDirectory page, long position) =>
        page.Read(position, 8) is var bytes ? (double)Whole(bytes, 0) / Whole(bytes, 4) : 0;
}

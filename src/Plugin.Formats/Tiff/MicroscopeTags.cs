using System.Buffers.Binary;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>The private tags in which Zeiss LSM and MetaMorph STK files keep their axes and sizes.</summary>
internal static class MicroscopeTags
{
    public const TiffTag Lsm = (TiffTag)34412, StkSettings = (TiffTag)33628, StkPlanes = (TiffTag)33629;

    /// <summary>Takes a description in which each page is a slice.</summary>
    public static FrameInfo ApplyLsm(TiffDirectory page, FrameInfo info)
    {
        if (page.Bytes(Lsm) is not { Length: >= 120 } block)
            return info;
        int slices = Whole(block, 16), frames = Whole(block, 24);
        if ((double)slices * frames > info.Slices)
            throw Faults.Damaged($"it has {info.Slices} of its {(double)slices * frames} pages");

        // Further pages are other stage positions.
        if (slices > 0 && frames > 0)
            info = info with { Slices = slices, Frames = frames };
        return info with
        {
            IsColour = false,
            Optics = new Optics { IsConfocal = true },
            PixelSize = Size(40, 1e6) is double x ? new PixelSize(x, Size(48, 1e6) ?? x, "um") { Z = Size(56, 1e6), Interval = Size(112, 1) } : null,
            ChannelNames = LsmNames(page, (uint)Whole(block, 108)) is var names && names.Count == info.Channels ? names : [],
        };

        double? Size(int at, double factor) =>
            BinaryPrimitives.ReadDoubleLittleEndian(block.AsSpan(at)) * factor is > 0 and < 1e12 and var size ? size : null;
    }

    /// <summary>Takes the description of the one page. Its planes are slices where they lie apart in z, and else time points.</summary>
    public static FrameInfo ApplyStk(TiffDirectory page, FrameInfo info)
    {
        var (count, position) = page.Find(StkPlanes)!.Value;
        Limits.CheckSize(info.Width, info.Height, (double)count * info.Channels);
        double step = Math.Abs(Fraction(page, position));
        var settings = page.Find(StkSettings) is var (items, start) ? page.Read(start, 8 * Math.Min(items, 1000)).Chunk(8).ToList() : [];
        double? x = Setting(4), y = Setting(5);
        return info with
        {
            Slices = step > 0 ? (int)count : 1,
            Frames = step > 0 ? 1 : (int)count,
            PixelSize = x is not null && settings.Exists(item => Whole(item, 0) == 3 && Whole(item, 4) != 0)
                ? new PixelSize(x.Value, y ?? x.Value, "um") { Z = step > 0 ? step : null }
                : null,
        };

        double? Setting(int id) =>
            settings.Find(item => Whole(item, 0) == id) is { } item && Fraction(page, (uint)Whole(item, 4)) is > 0 and < 1e12 and var size
                ? size
                : null;
    }

    private static int Whole(byte[] bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private static double Fraction(TiffDirectory page, long position) =>
        page.Read(position, 8) is var bytes ? (double)Whole(bytes, 0) / Whole(bytes, 4) : 0;

    // Each name has its length before it and a zero after.
    private static List<string> LsmNames(TiffDirectory page, long position)
    {
        List<string> names = [];
        if (position == 0)
            return names;
        byte[] head = page.Read(position, 20), block = page.Read(position, (uint)Whole(head, 0));
        for (long at = (uint)Whole(head, 16); names.Count < Whole(head, 8) && at + 4 <= block.Length;)
        {
            int length = (int)Math.Min((uint)Whole(block, (int)at), block.Length - at - 4);
            names.Add(Text.Decode(block.AsSpan((int)at + 4, length)).TrimEnd('\0'));
            at += 4 + length;
        }

        return names;
    }
}

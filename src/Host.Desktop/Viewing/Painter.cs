using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Faint.Desktop.Viewing;

/// <summary>Draws pictures into screen pixels under one look.</summary>
internal sealed class Painter(Look look)
{
    private const uint Opaque = 0xFF000000, Missing = 0x602020;
    private const int Steps = 8192;

    // The channels that are drawn, each with its colour for every step from black to white.
    private readonly (int Channel, uint[] Colours)[] tables = [.. look.Drawn.Select(channel => (channel, Table(look.Channels[channel], look.Curve)))];

    /// <summary>
    /// Fills the part of the screen that is within the clip. The picture's corner is at the origin, and zoom screen pixels make one of its.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Paint(Picture picture, Point origin, Vector zoom, PixelRect clip, Span<uint> screen, int pitch)
    {
        int left = (int)Math.Clamp(Math.Ceiling(origin.X), clip.X, clip.Right), top = (int)Math.Clamp(Math.Ceiling(origin.Y), clip.Y, clip.Bottom);
        int right = (int)Math.Clamp(origin.X + zoom.X * picture.Info.Width, left, clip.Right);
        int bottom = (int)Math.Clamp(origin.Y + zoom.Y * picture.Info.Height, top, clip.Bottom);
        int level = Math.Clamp((int)Math.Round(-Math.Log2(Math.Max(zoom.X, zoom.Y))), 0, picture.Channels[0].Levels.Count - 1);
        var (_, width, height) = picture.Channels[0].Levels[level];
        double across = 1 / (zoom.X * (1 << level)), down = 1 / (zoom.Y * (1 << level));
        int[] columns = [.. Enumerable.Range(left, right - left).Select(x => Math.Min((int)((x + 0.5 - origin.X) * across), width - 1))];
        for (int y = top; y < bottom; y++)
        {
            Span<uint> row = screen.Slice(y * pitch + left, columns.Length);
            row.Fill(Opaque);
            foreach (var (channel, colours) in tables)
            {
                float[] plane = picture.Channels[Math.Min(channel, picture.Channels.Count - 1)].Levels[level].Pixels;
                ReadOnlySpan<float> values = plane.AsSpan(Math.Min((int)((y + 0.5 - origin.Y) * down), height - 1) * width, width);
                float low = look.Channels[channel].Levels.Low, scale = (Steps - 1) / (look.Channels[channel].Levels.High - low);
                for (int x = 0; x < row.Length; x++)
                {
                    float at = (values[columns[x]] - low) * scale;
                    uint colour = float.IsNaN(at) ? Missing : colours[float.ConvertToIntegerNative<int>(float.ClampNative(at, 0, Steps - 1))];
                    row[x] = Vector128.AddSaturate(Vector128.CreateScalarUnsafe(row[x]).AsByte(), Vector128.CreateScalarUnsafe(colour).AsByte())
                        .AsUInt32()[0];
                }
            }
        }
    }

    private static uint[] Table(ChannelLook channel, Curve curve) =>
        [.. Enumerable.Range(0, Steps).Select(step => channel.Map.At(channel.Levels.Brightness(curve, step / (Steps - 1.0))))];
}

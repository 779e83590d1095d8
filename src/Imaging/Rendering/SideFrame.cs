using System.Runtime.InteropServices;
using Faint.Imaging.Cameras;
using Microsoft.Win32.SafeHandles;

namespace Faint.Imaging.Rendering;

/// <summary>An output beside the result, such as the residual. It waits in a temporary file until the host writes it.</summary>
internal sealed class SideFrame
{
    private readonly SafeFileHandle file;
    private readonly int length;

    public SideFrame(FrameInfo info)
    {
        string path = Path.GetTempFileName();
        file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);

        // It lasts as long as its handle, so not even a kill leaves it behind.
        File.Delete(path);
        length = info.Width * info.Height;
        Frame = Frame.Lazy(info, index =>
        {
            var plane = new float[length];
            RandomAccess.Read(file, MemoryMarshal.AsBytes(plane.AsSpan()), (long)index * length * sizeof(float));
            return plane;
        });
    }

    public Frame Frame { get; }

    /// <summary>The frame for --residual, which has no unit and no camera.</summary>
    public static SideFrame Residual(Exposure exposure, FilterContext context)
    {
        var residual = new SideFrame(exposure.Frame.Info);
        Frame frame = exposure.Finish(residual.Frame);
        MetadataEntry[] unitless = [.. frame.Info.Metadata.Where(entry => entry.Key != "BUNIT")];
        context.Attach("residual", frame.With(frame.Info with { Noise = null, IntegerBits = null, Source = null, Metadata = unitless }));
        return residual;
    }

    /// <summary>Keeps the core of a tile of this group.</summary>
    public void Paste(Observation seen, Tile tile, float[] pixels)
    {
        foreach (var (inTile, inWhole, count) in tile.CoreRows(seen.Shape))
            Write(seen, inWhole, pixels.AsSpan(inTile, count));
    }

    public void RestoreBlanks(Observation seen)
    {
        foreach (var (run, value) in seen.Blanks)
        {
            // A run may go on into the group's next plane.
            for (int start = run.Start, end; start < run.End; start = end)
            {
                end = Math.Min(run.End, (start / length + 1) * length);
                Write(seen, start, [.. Enumerable.Repeat(value, end - start)]);
            }
        }
    }

    private void Write(Observation seen, int start, ReadOnlySpan<float> pixels) => RandomAccess.Write(
        file, MemoryMarshal.AsBytes(pixels), ((long)seen.Group.Planes[start / length] * length + start % length) * sizeof(float));
}

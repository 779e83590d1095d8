using System.Runtime.InteropServices;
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

    /// <summary>Keeps the core of a tile of this group.</summary>
    public void Paste(Observation seen, Tile tile, float[] pixels)
    {
        foreach (var (inTile, inWhole, count) in tile.CoreRows(seen.Shape))
        {
            long at = (long)seen.Group.Planes[inWhole / length] * length + inWhole % length;
            RandomAccess.Write(file, MemoryMarshal.AsBytes(pixels.AsSpan(inTile, count)), at * sizeof(float));
        }
    }
}

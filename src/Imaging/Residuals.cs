using System.Runtime.InteropServices;
using Faint.Imaging.Cameras;
using Microsoft.Win32.SafeHandles;

namespace Faint.Imaging;

/// <summary>Keeps each plane's residual in a temporary file, if one was asked for, until the host writes them after the result.</summary>
internal sealed class Residuals
{
    private readonly SafeFileHandle? file;
    private readonly int length;

    public Residuals(Exposure exposure, bool wanted, FilterContext context)
    {
        if (!wanted)
            return;
        string path = Path.GetTempFileName();
        file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);

        // It lasts as long as its handle, so not even a kill leaves it behind.
        File.Delete(path);
        length = exposure.Frame.Info.Width * exposure.Frame.Info.Height;
        Frame frame = exposure.Finish(Frame.Lazy(exposure.Frame.Info, index =>
        {
            var plane = new float[length];
            RandomAccess.Read(file, MemoryMarshal.AsBytes(plane.AsSpan()), (long)index * length * sizeof(float));
            return plane;
        }));
        context.Attach("residual", frame.With(frame.Info with
        {
            Noise = null,
            IntegerBits = null,
            Source = null,
            Metadata = [.. frame.Info.Metadata.Where(entry => entry.Key != "BUNIT")],
        }));
    }

    public float[]? Start(int values) => file is null ? null : new float[values];

    public void Keep(PlaneGroup group, float[]? values)
    {
        for (int i = 0; file is not null && i < group.Planes.Length; i++)
            RandomAccess.Write(file, MemoryMarshal.AsBytes(values.AsSpan(i * length, length)), (long)group.Planes[i] * length * sizeof(float));
    }
}

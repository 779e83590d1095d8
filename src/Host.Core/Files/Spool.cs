using System.Runtime.InteropServices;

namespace Faint.Host.Files;

/// <summary>Holds frames that have been computed: in memory up to a budget, and past that in files that end with the process.</summary>
internal sealed class Spool(long budget) : IDisposable
{
    private readonly List<FileStream> files = [];
    private long left = budget;

    public Frame Hold(Frame frame, CancellationToken cancellation)
    {
        FrameInfo info = frame.Info;
        long length = (long)info.Width * info.Height, bytes = length * sizeof(float);
        IEnumerable<float[]> planes = Enumerable.Range(0, info.Planes).Select(index =>
        {
            cancellation.ThrowIfCancellationRequested();
            return frame.ReadPlane(index);
        });
        if (bytes * info.Planes <= left)
        {
            left -= bytes * info.Planes;
            return Frame.Of(info, [.. planes]);
        }

        FileStream file = NewFile();
        try
        {
            foreach (var (index, plane) in planes.Index())
                RandomAccess.Write(file.SafeFileHandle, MemoryMarshal.AsBytes(plane.AsSpan()), index * bytes);
        }
        catch (IOException fault)
        {
            throw new RunFailedException($"cannot keep a step's result in {Path.GetTempPath()}; free some space there, or set TMPDIR", fault);
        }

        return Frame.Lazy(info, index =>
        {
            var plane = new float[length];
            RandomAccess.Read(file.SafeFileHandle, MemoryMarshal.AsBytes(plane.AsSpan()), index * bytes);
            return plane;
        });
    }

    public FileStream NewFile()
    {
        // It lasts only as long as its handle, so not even a kill leaves it behind.
        string path = Path.GetTempFileName();
        files.Add(new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete));
        File.Delete(path);
        return files[^1];
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}

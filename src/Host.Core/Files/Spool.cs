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
        foreach (var (index, plane) in planes.Index())
            Guard(() => RandomAccess.Write(file.SafeFileHandle, MemoryMarshal.AsBytes(plane.AsSpan()), index * bytes));
        return Frame.Lazy(info, index => Rows(index, 0, info.Height)).WithRows(Rows);

        float[] Rows(int index, int first, int count)
        {
            var rows = new float[info.Width * count];
            RandomAccess.Read(file.SafeFileHandle, MemoryMarshal.AsBytes(rows.AsSpan()), index * bytes + (long)first * info.Width * sizeof(float));
            return rows;
        }
    }

    /// <summary>Does something that writes to a temporary file, and names the folder if that fails.</summary>
    public static void Guard(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (TemporaryFile.Explain(fault) is { } cause)
        {
            throw new RunFailedException(cause, fault);
        }
    }

    public FileStream NewFile()
    {
        Guard(() => files.Add(TemporaryFile.Create()));
        return files[^1];
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}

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
        catch (Exception fault) when (WriteFault.Is(fault))
        {
            string folder = Path.GetTempPath(), variable = OperatingSystem.IsWindows() ? "TMP" : "TMPDIR";
            throw new RunFailedException(
                !Directory.Exists(folder) ? $"the temporary folder {folder} is missing; make it, or set {variable} to another"
                : WriteFault.IsFull(fault) ? $"the temporary folder {folder} is full; free some space there, or set {variable} to another"
                : $"cannot write in the temporary folder {folder} ({WriteFault.Reason(fault)}); set {variable} to another",
                fault);
        }
    }

    public FileStream NewFile()
    {
        // It lasts only as long as its handle, so not even a kill leaves it behind.
        Guard(() =>
        {
            string path = Path.GetTempFileName();
            files.Add(new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0));
            File.Delete(path);
        });
        return files[^1];
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}

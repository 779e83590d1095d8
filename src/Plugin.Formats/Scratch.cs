namespace Faint.Formats;

/// <summary>Bytes that wait to be read: in memory while they are few, and then in a temporary file that not even a kill leaves behind.</summary>
internal sealed class Scratch : IDisposable
{
    // errno on Unix, and a Win32 code on Windows.
    private const int NoSpace = 28, DiskFull = unchecked((int)0x80070070), HandleDiskFull = unchecked((int)0x80070027);

    public Stream Stream { get; private set; } = new MemoryStream();

    private static int OverQuota => OperatingSystem.IsLinux() ? 122 : 69;

    public void Write(long position, ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (Stream is MemoryStream held && position + bytes.Length > Buffers.SmallBytes)
            {
                Stream = NewFile();
                held.WriteTo(Stream);
            }

            Stream.Position = position;
            Stream.Write(bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new BadInputException(Describe(fault), fault);
        }
    }

    public void Read(long position, Span<byte> bytes)
    {
        Stream.Position = position;
        Stream.ReadExactly(bytes);
    }

    public void Dispose() => Stream.Dispose();

    // With no buffer, a full disk shows in the write that fills it.
    private static FileStream NewFile()
    {
        string path = Path.GetTempFileName();
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0, options);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }

    private static string Describe(Exception fault)
    {
        string folder = Path.GetTempPath(), cure = $"set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to another";
        if (!Directory.Exists(folder))
            return $"the temporary folder {folder} is missing; make it, or {cure}";
        if (fault.HResult is NoSpace or DiskFull or HandleDiskFull || fault.HResult == OverQuota)
            return $"the temporary folder {folder} is full; free some space there, or {cure}";
        string reason = fault switch
        {
            UnauthorizedAccessException => "permission denied",
            ArgumentOutOfRangeException => "a file there may not be this large",
            _ => fault.Message.Split(" : '")[0].TrimEnd('.'),
        };
        return $"cannot write in the temporary folder {folder} ({reason}); {cure}";
    }
}

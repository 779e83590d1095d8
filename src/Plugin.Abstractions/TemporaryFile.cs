namespace Faint.Plugins;

/// <summary>Room on disk for what would not fit in memory.</summary>
public static class TemporaryFile
{
    // errno on Unix, and a Win32 code on Windows.
    private const int NoSpace = 28, DiskFull = unchecked((int)0x80070070), HandleDiskFull = unchecked((int)0x80070027);

    private static int OverQuota => OperatingSystem.IsLinux() ? 122 : 69;

    /// <summary>A file that lasts only as long as its handle, so not even a kill leaves it behind. It has no buffer.</summary>
    public static FileStream Create()
    {
        string path = Path.GetTempFileName();
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0, options);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return file;
    }

    /// <summary>The cause and the cure of a failure to make or write such a file, or null for an exception of another kind.</summary>
    public static string? Explain(Exception fault)
    {
        if (fault is not (IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" }))
            return null;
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

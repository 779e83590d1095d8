namespace Faint.Host.Files;

/// <summary>Why a file could not be written, and what helps.</summary>
internal static class WriteFault
{
    // An IOException's HResult is errno on Unix, and a Win32 code under this prefix on Windows.
    private const int Win32 = unchecked((int)0x80070000);
    private const int SharingViolation = Win32 + 32, FileExists = Win32 + 80, DiskFull = Win32 + 112, HandleDiskFull = Win32 + 39;
    private const int Exists = 17, NoSpace = 28;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    private static int OverQuota => OperatingSystem.IsLinux() ? 122 : 69;

    /// <summary>The last kind is how .NET reports a limit on the size of files.</summary>
    public static bool Is(Exception fault) =>
        fault is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" };

    public static string Describe(string path, Exception fault) => $"cannot write {path} " + (fault switch
    {
        _ when IsFull(fault) => $"({Reason(fault)}); free some space, or choose another place",
        ArgumentOutOfRangeException => "(it passes the largest size of a file there); choose another disk, or raise ulimit -f",
        _ when IsInUse(fault) => "(another run is writing it, or a program has it open); wait for that, or divide the work with --shard",
        _ => $"({Reason(fault)}); choose another place",
    });

    public static bool IsFull(Exception fault) => fault.HResult is NoSpace or DiskFull or HandleDiskFull || fault.HResult == OverQuota;

    public static string Reason(Exception fault) => fault switch
    {
        UnauthorizedAccessException => "permission denied",
        DirectoryNotFoundException => "a folder on the way is missing, or is a file",
        _ => fault.Message.Split([" : '", " (Parameter"], StringSplitOptions.None)[0].TrimEnd('.'),
    };

    private static bool IsInUse(Exception fault) => fault.HResult is SharingViolation || fault.HResult == WouldBlock
        || (fault.HResult is Exists or FileExists && fault.Message.Contains(".part", StringComparison.Ordinal));
}

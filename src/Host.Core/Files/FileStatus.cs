using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Faint.Host.Files;

/// <summary>What the system knows of a file and .NET does not tell: which file a name leads to, and whether it is an ordinary one.</summary>
/// <param name="Device">The file system.</param>
/// <param name="Number">The file's number there, which all its names share. Some network disks give 0 for every file.</param>
/// <param name="IsOrdinary">False for a folder, a pipe, a socket or a device.</param>
internal readonly partial record struct FileStatus(ulong Device, ulong Number, bool IsOrdinary)
{
    /// <summary>Follows links. Null where there is no such file, and on a system other than Linux and Windows.</summary>
    public static FileStatus? Of(string path) =>
        OperatingSystem.IsLinux() ? OnLinux(Path.GetFullPath(path)) : OperatingSystem.IsWindows() ? OnWindows(path) : null;

    /// <summary>Text that changes whenever the file behind a path is written.</summary>
    public static string Version(string path) =>
        new FileInfo(RealPath.Of(path)) is { Exists: true } file ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : "";

    /// <summary>Refuses what cannot be opened, and what would never answer, as a pipe without a writer.</summary>
    public static void CheckReadable(string path)
    {
        if (!File.Exists(path))
            throw RealPath.EncodingFault(path) ?? new BadInputException($"there is no file {path}; check the name");
        FileStatus? status = Of(path);
        if (status is { IsOrdinary: false })
            throw new BadInputException($"{path} is a pipe or a device; save it as a file first");
        var target = new FileInfo(RealPath.Of(path));
        if (status is null && !target.Exists)
            throw new BadInputException($"{path} is a link to {target.FullName}, which is missing; mend the link");
        if (status is null && target.Length == 0)
            throw new BadInputException($"{path}: it is empty; copy it again from its source");
    }

    private static FileStatus? OnLinux(string path)
    {
        const int CurrentFolder = -100, TypeAndNumber = 0x101, TypeBits = 0xf000, Ordinary = 0x8000;
        try
        {
            return Statx(CurrentFolder, path, 0, TypeAndNumber, out LinuxStatus status) != 0 ? null
                : new FileStatus(status.Device, status.Number, (status.Mode & TypeBits) == Ordinary);
        }
        catch (EntryPointNotFoundException)
        {
            // The C library is older than 2018.
            return null;
        }
    }

    private static FileStatus? OnWindows(string path)
    {
        try
        {
            using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return GetFileInformationByHandle(file, out WindowsStatus status)
                ? new FileStatus(status.Volume, (ulong)status.NumberHigh << 32 | status.NumberLow, IsOrdinary: true)
                : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint wanted, out LinuxStatus status);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetFileInformationByHandle(SafeFileHandle file, out WindowsStatus status);

    // struct statx, which is laid out alike on every processor.
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct LinuxStatus
    {
        [FieldOffset(28)]
        public ushort Mode;

        [FieldOffset(32)]
        public ulong Number;

        [FieldOffset(136)]
        public ulong Device;
    }

    // BY_HANDLE_FILE_INFORMATION.
    [StructLayout(LayoutKind.Explicit, Size = 52)]
    private struct WindowsStatus
    {
        [FieldOffset(28)]
        public uint Volume;

        [FieldOffset(44)]
        public uint NumberHigh;

        [FieldOffset(48)]
        public uint NumberLow;
    }
}

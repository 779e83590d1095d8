using System.IO.Compression;

namespace Faint.Formats.Fits;

/// <summary>A FITS file's bytes. A gzipped one is unpacked only as far as its headers ask, so nothing that follows can fill a disk.</summary>
internal sealed class FitsBytes : IDisposable
{
    private readonly Stream file;
    private readonly GZipStream? inflater;
    private readonly Scratch unpacked = new();

    public FitsBytes(Stream file)
    {
        bool packed = file.ReadByte() == 0x1f;
        file.Position = 0;
        this.file = file;
        inflater = packed ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : null;
    }

    public bool IsGzipped => inflater is not null;

    public Stream Stream => IsGzipped ? unpacked.Stream : file;

    public void Dispose()
    {
        inflater?.Dispose();
        unpacked.Dispose();
    }

    /// <summary>Whether the file reaches this far.</summary>
    public bool Reaches(long length)
    {
        if (inflater is null || length <= Stream.Length)
            return length <= Stream.Length;
        Limits.CheckUnpacked(length, file.Length, Limits.FileBytes);
        var block = new byte[1 << 16];
        try
        {
            for (int read = 1; Stream.Length < length && read > 0;)
            {
                read = inflater.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
                unpacked.Write(Stream.Length, block.AsSpan(0, read));
            }
        }
        catch (InvalidDataException)
        {
            throw Faults.Damaged("its gzip data cannot be unpacked");
        }

        return length <= Stream.Length;
    }

    /// <summary>Null if the file ends before these bytes do.</summary>
    public byte[]? Read(long position, long length)
    {
        lock (file)
        {
            if (position < 0 || length < 0 || length > Array.MaxLength || !Reaches(position + length))
                return null;
            var bytes = new byte[length];
            Stream.Position = position;
            Stream.ReadExactly(bytes);
            return bytes;
        }
    }
}

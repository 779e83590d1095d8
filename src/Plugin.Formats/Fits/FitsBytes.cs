using System.IO.Compression;

namespace Faint.Formats.Fits;

/// <summary>A FITS file's bytes. A packed one is unpacked only as far as its headers ask, so nothing that follows can fill a disk.</summary>
internal sealed class FitsBytes : IDisposable
{
    private readonly Stream file;
    private readonly Stream? inflater;
    private readonly Scratch unpacked = new();

    public FitsBytes(Stream file)
    {
        int first = file.ReadByte();
        file.Position = 0;
        this.file = file;
        Packer = first switch { 0x1f => "gzip", 'B' => "bzip2", _ => null };
        inflater = Packer switch
        {
            "gzip" => new GZipStream(file, CompressionMode.Decompress, leaveOpen: true),
            "bzip2" => new Bzip2(file),
            _ => null,
        };
    }

    /// <summary>The program that packed the whole file, or null.</summary>
    public string? Packer { get; }

    public bool IsPacked => inflater is not null;

    public Stream Stream => IsPacked ? unpacked.Stream : file;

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
            throw Faults.Damaged($"its {Packer} data cannot be unpacked");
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

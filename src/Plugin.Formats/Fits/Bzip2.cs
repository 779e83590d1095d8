using ICSharpCode.SharpZipLib;
using ICSharpCode.SharpZipLib.BZip2;

namespace Faint.Formats.Fits;

/// <summary>Unpacks bzip2 streams that follow one another, as pbzip2 and lbzip2 write them. The library stops after the first.</summary>
internal sealed class Bzip2(Stream packed) : OneWayStream
{
    private BZip2InputStream? current;

    public static bool Starts(ReadOnlySpan<byte> start) => start is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', ..];

    public override int Read(Span<byte> buffer)
    {
        try
        {
            int read = current?.Read(buffer) ?? 0;
            while (read == 0 && buffer.Length > 0 && HasAnother())
            {
                current?.Dispose();
                current = new BZip2InputStream(packed) { IsStreamOwner = false };
                read = current.Read(buffer);
            }

            return read;
        }
        catch (Exception fault) when (fault is SharpZipBaseException or EndOfStreamException or IndexOutOfRangeException)
        {
            // The library runs off its tables where they are damaged.
            throw new InvalidDataException(fault.Message, fault);
        }
    }

    protected override void Dispose(bool disposing)
    {
        current?.Dispose();
        base.Dispose(disposing);
    }

    private bool HasAnother()
    {
        Span<byte> start = stackalloc byte[4];
        int read = packed.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        packed.Position -= read;
        return Starts(start[..read]);
    }
}

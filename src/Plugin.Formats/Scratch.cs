namespace Faint.Formats;

/// <summary>Bytes that wait to be read: in memory while they are few, and then in a temporary file that not even a kill leaves behind.</summary>
internal sealed class Scratch : IDisposable
{
    public Stream Stream { get; private set; } = new MemoryStream();

    public void Write(long position, ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (Stream is MemoryStream held && position + bytes.Length > Buffers.SmallBytes)
            {
                Stream = TemporaryFile.Create();
                held.WriteTo(Stream);
            }

            Stream.Position = position;
            Stream.Write(bytes);
        }
        catch (Exception fault) when (TemporaryFile.Explain(fault) is { } cause)
        {
            throw new BadInputException(cause, fault);
        }
    }

    public void Read(long position, Span<byte> bytes)
    {
        Stream.Position = position;
        Stream.ReadExactly(bytes);
    }

    public void Dispose() => Stream.Dispose();
}

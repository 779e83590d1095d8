using System.Runtime.CompilerServices;

namespace Faint.Instruments.Imaris;

/// <summary>Stops a reader that goes round in circles, as PureHDF does in a damaged tree, before it hangs or overflows the stack.</summary>
internal sealed class WatchedStream(Stream inner) : Stream
{
    // The library reads a header field by field. The attributes of 100,000 time points take about a third of this.
    private const int MostReads = 10_000_000;
    private int reads;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = inner.Length;

    public override long Position { get => inner.Position; set => inner.Position = value; }

    /// <summary>Starts the count for another task.</summary>
    public void Renew() => reads = 0;

    public override int Read(Span<byte> buffer) => ++reads <= MostReads && RuntimeHelpers.TryEnsureSufficientExecutionStack()
        ? inner.Read(buffer)
        : throw Faults.Damaged("its HDF5 leads round in a circle");

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

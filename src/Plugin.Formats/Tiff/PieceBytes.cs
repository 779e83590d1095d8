namespace Faint.Formats.Tiff;

/// <summary>The stored bytes of a strip or tile, from the file's position on, with the highest bit first.</summary>
internal sealed class PieceBytes(Stream file, long left, bool lowestBitFirst) : OneWayStream
{
    public override int Read(Span<byte> buffer)
    {
        int read = file.Read(buffer[..(int)Math.Min(buffer.Length, left)]);
        left -= read;
        for (int i = 0; lowestBitFirst && i < read; i++)
            buffer[i] = Reverse(buffer[i]);
        return read;
    }

    public override int ReadByte()
    {
        if (left == 0)
            return -1;
        left--;
        int value = file.ReadByte();
        return lowestBitFirst && value >= 0 ? Reverse((byte)value) : value;
    }

    private static byte Reverse(byte value) => (byte)((value * 0x0202020202L & 0x010884422010L) % 1023);
}

namespace Faint.Formats;

/// <summary>What compressed TIFF, FITS and PNG share.</summary>
internal static class Inflating
{
    /// <summary>Reads no more than the bytes have room for, so that no stream can swell past what its header promised.</summary>
    public static int Fill(Stream inflater, Span<byte> bytes)
    {
        try
        {
            return inflater.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or ZstdSharp.ZstdException)
        {
            throw Faults.Damaged("its compressed pixels cannot be unpacked");
        }
    }

    /// <summary>Turns all the highest bytes, then all the next, and so on, back into big-endian numbers of that size.</summary>
    public static void Unshuffle(Span<byte> bytes, int size)
    {
        byte[] planes = bytes.ToArray();
        for (int part = 0, count = bytes.Length / size; part < size; part++)
        {
            for (int i = 0; i < count; i++)
                bytes[i * size + part] = planes[part * count + i];
        }
    }
}

namespace Faint.Formats.Tiff;

/// <summary>The LZW of TIFF 6.0, section 13.</summary>
internal static class Lzw
{
    private const int Clear = 256, End = 257, FirstFree = 258, Codes = 4096;

    /// <summary>Returns how many bytes were filled.</summary>
    public static int Unpack(byte[] packed, byte[] bytes)
    {
        // Every code stands for bytes that have been written already, so the table only has to say where.
        Span<(int Start, int Length)> table = stackalloc (int, int)[Codes];
        int to = 0, next = FirstFree, held = 0, heldBits = 0;
        (int Start, int Length) last = default;
        for (int from = 0; to < bytes.Length;)
        {
            int width = next < 511 ? 9 : next < 1023 ? 10 : next < 2047 ? 11 : 12;
            for (; heldBits < width && from < packed.Length; heldBits += 8)
                held = held << 8 | packed[from++];
            int code = heldBits < width ? End : held >> (heldBits -= width) & ((1 << width) - 1);
            if (code == Clear)
            {
                (next, last) = (FirstFree, default);
                continue;
            }

            if (last.Length > 0 && next < Codes)
                table[next++] = (last.Start, last.Length + 1);
            if (code == End || code >= next)
                break;
            last = (to, code < Clear ? 1 : Math.Min(table[code].Length, bytes.Length - to));
            for (int i = 0; i < last.Length; i++)
                bytes[to++] = code < Clear ? (byte)code : bytes[table[code].Start + i];
        }

        return to;
    }
}

namespace Faint.Formats.Tiff;

/// <summary>The LZW of TIFF 6.0, section 13.</summary>
internal sealed class Lzw(Stream packed) : OneWayStream
{
    private const int Clear = 256, End = 257, FirstFree = 258, Codes = 4096, None = -1;

    // Each code stands for the word of an earlier code, and one more byte.
    private readonly (short Earlier, short Length, byte Last)[] table = new (short, short, byte)[Codes];
    private readonly byte[] word = new byte[Codes];
    private int next = FirstFree, previous = None, length, given, held, heldBits;

    public override int Read(Span<byte> buffer)
    {
        int filled = 0;
        while (filled < buffer.Length && (given < length || NextWord()))
            buffer[filled++] = word[given++];
        return filled;
    }

    private bool NextWord()
    {
        if (previous == End)
            return false;
        int code = NextCode();
        for (; code == Clear; code = NextCode())
        {
            next = FirstFree;
            previous = None;
        }

        bool grows = previous != None && next < Codes;
        if (code == End || code > next || (code == next && !grows))
        {
            previous = End;
            return false;
        }

        int longer = length + 1;
        if (code == next)
            word[length++] = word[0];
        else
            Spell(code);
        if (grows)
            table[next++] = ((short)previous, (short)longer, word[0]);
        previous = code;
        given = 0;
        return true;
    }

    private void Spell(int code)
    {
        length = code < Clear ? 1 : table[code].Length;
        for (int i = length - 1; i > 0; i--)
        {
            word[i] = table[code].Last;
            code = table[code].Earlier;
        }

        word[0] = (byte)code;
    }

    private int NextCode()
    {
        int width = next < 511 ? 9 : next < 1023 ? 10 : next < 2047 ? 11 : 12;
        for (; heldBits < width; heldBits += 8)
        {
            int value = packed.ReadByte();
            if (value < 0)
                return End;
            held = held << 8 | value;
        }

        heldBits -= width;
        return held >> heldBits & ((1 << width) - 1);
    }
}

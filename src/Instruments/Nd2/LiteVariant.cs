using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Faint.Instruments.Nd2;

/// <summary>Decodes the binary form of Nikon's settings, in which each item is a type, a name in UTF-16 and a value.</summary>
internal sealed class LiteVariant(Fields bytes, int depth, bool mayBeCompressed)
{
    private const int MostDepth = 100, CompressedHeaderBytes = 10;
    private long at;

    private enum Kind : byte
    {
        Boolean = 1,
        Int32,
        UInt32,
        Int64,
        UInt64,
        Double,
        Pointer,
        Text,
        Bytes,
        Level = 11,
        Compressed = 76,
    }

    /// <summary>A node that holds the first item, which is the root of the tree.</summary>
    public static Variant Decode(byte[] bytes) =>
        bytes.Length == 0 ? Variant.Absent : new("", null, [new LiteVariant(new Fields(bytes), 0, mayBeCompressed: true).ReadItem()]);

    private Variant ReadItem()
    {
        long start = at;
        var kind = (Kind)bytes.Byte(Take(1));
        int nameBytes = bytes.Byte(Take(1)) * sizeof(char);
        if (kind == Kind.Compressed && mayBeCompressed && depth == 0)
            return new LiteVariant(Inflate(), depth, mayBeCompressed: false).ReadItem();
        string name = Encoding.Unicode.GetString(bytes.Slice(Take(nameBytes), nameBytes)).TrimEnd('\0');
        return kind == Kind.Level ? new Variant(name, null, ReadLevel(start)) : new Variant(name, ReadValue(kind), []);
    }

    private object? ReadValue(Kind kind) => kind switch
    {
        Kind.Boolean => (double)bytes.Byte(Take(1)),
        Kind.Int32 => (double)bytes.Int32(Take(4)),
        Kind.UInt32 => (double)(uint)bytes.Int32(Take(4)),
        Kind.Int64 or Kind.UInt64 or Kind.Pointer => (double)bytes.Int64(Take(8)),
        Kind.Double => bytes.Double(Take(8)),
        Kind.Text => ReadText(),
        Kind.Bytes => ReadBytes(),
        _ => throw Faults.Damaged("its settings hold an item of no known type"),
    };

    // Its length counts from the start of its own item. A table of its items' offsets follows it.
    private List<Variant> ReadLevel(long start)
    {
        if (depth >= MostDepth)
            throw Faults.Damaged("its settings are nested too deeply");
        long count = (uint)bytes.Int32(Take(4));
        long length = bytes.Int64(Take(8));
        var inner = new LiteVariant(bytes, depth + 1, mayBeCompressed: false) { at = at };
        List<Variant> items = [];
        while (items.Count < count)
            items.Add(inner.ReadItem());
        if (length < inner.at - start || length > bytes.Length)
            throw Faults.Damaged("a list in its settings has the wrong length");
        at = start + length + count * sizeof(long);
        return items;
    }

    private string ReadText()
    {
        int length = MemoryMarshal.Cast<byte, char>(bytes.Slice(at, bytes.Length - at)).IndexOf('\0');
        return Encoding.Unicode.GetString(bytes.Slice(Take((length + 1) * sizeof(char)), length * sizeof(char)));
    }

    private byte[] ReadBytes()
    {
        long length = bytes.Int64(Take(8));
        return bytes.Slice(Take(length), length).ToArray();
    }

    private Fields Inflate()
    {
        long start = at + CompressedHeaderBytes;
        using var inflater = new ZLibStream(new MemoryStream(bytes.Slice(start, bytes.Length - start).ToArray()), CompressionMode.Decompress);
        using var unpacked = new MemoryStream();
        var piece = new byte[1 << 16];
        for (int count; (count = Inflating.Fill(inflater, piece)) > 0;)
        {
            if (unpacked.Length + count > Limits.HeaderBytes)
                throw Refusals.LargeHeader();
            unpacked.Write(piece, 0, count);
        }

        return new Fields(unpacked.ToArray());
    }

    // The present position, which then moves on.
    private long Take(long count)
    {
        at += count;
        return at - count;
    }
}

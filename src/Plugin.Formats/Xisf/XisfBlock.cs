using System.Globalization;
using System.Security.Cryptography;
using System.Xml.Linq;
using Faint.Formats.Tiff;

namespace Faint.Formats.Xisf;

/// <summary>An element's bytes: attached to the file, or as text in its header, and maybe compressed.</summary>
internal sealed class XisfBlock
{
    private readonly XElement described;
    private readonly Stream stream;
    private readonly long start, length;
    private readonly string[]? compression;

    public XisfBlock(XElement element, Stream file)
    {
        string[] location = (element.Words("location") ?? "").Split(':');
        XElement? data = element.Child("Data");
        described = location is ["embedded"] && data.Words("compression") is not null ? data! : element;
        (stream, start, length) = location switch
        {
            ["attachment" or "attached", string at, string size] => (file, Whole(at), Whole(size)),
            ["embedded"] when data is not null => Decoded(data.Value, data.Words("encoding")),
            ["inline", string encoding] => Decoded(element.Value, encoding),
            [['u', 'r', 'l', ..] or ['p', 'a', 't', 'h', ..], ..] => throw new BadInputException(
                "it is a distributed XISF unit, whose data lie elsewhere; save it from PixInsight as one .xisf file"),
            _ => throw Faults.Damaged("it does not say where its data are"),
        };
        if ((double)start + length > stream.Length)
            throw Faults.Truncated(stream.Length, (double)start + length);
        compression = described.Words("compression")?.ToLowerInvariant().Split(':');
        Bytes = compression is null ? length : Whole(compression.ElementAtOrDefault(1));
        if (compression is not null)
            Limits.CheckUnpacked(Math.Max(Bytes, length), length);
    }

    /// <summary>Once unpacked.</summary>
    public long Bytes { get; }

    /// <summary>Where the bytes lie as they are, unless they are compressed.</summary>
    public (Stream Stream, long Start)? Plain => compression is null ? (stream, start) : null;

    /// <summary>What unpacking takes.</summary>
    public double Cost => compression is null ? 0 : length + 2.0 * Bytes;

    public long StoredBytes => length;

    public static long Whole(string? text) => long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long number) && number >= 0
        ? number
        : throw Faults.Damaged("a size or an offset in its header is no whole number");

    public byte[] ReadStored()
    {
        var stored = new byte[length];
        lock (stream)
        {
            stream.Position = start;
            stream.ReadExactly(stored);
        }

        return stored;
    }

    /// <summary>Refuses stored bytes that differ from their checksum, if they have one of a common kind.</summary>
    public void Verify()
    {
        if (described.Words("checksum")?.Split(':') is not [string kind, string digest]
            || kind.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant() is not (("SHA1" or "SHA256" or "SHA512") and var name))
        {
            return;
        }

        using var hash = IncrementalHash.CreateHash(new HashAlgorithmName(name));
        var piece = new byte[1 << 16];
        lock (stream)
        {
            stream.Position = start;
            for (long left = length; left > 0; left -= piece.Length)
            {
                Span<byte> bytes = piece.AsSpan(0, (int)Math.Min(left, piece.Length));
                stream.ReadExactly(bytes);
                hash.AppendData(bytes);
            }
        }

        if (!Convert.ToHexString(hash.GetHashAndReset()).Equals(digest.Trim(), StringComparison.OrdinalIgnoreCase))
            throw Faults.Damaged("its pixels do not match their checksum");
    }

    public byte[] Unpack()
    {
        string[] name = compression![0].Split('+');
        Codec codec = name[0] switch
        {
            "zlib" => Codecs.Zlib,
            "lz4" or "lz4hc" => Codecs.Lz4,
            "zstd" => Codecs.Zstd,
            _ => throw new BadInputException(
                $"it is compressed with {Text.Escape(name[0])}, which faint does not read; save it with zlib, LZ4 or zstd"),
        };
        byte[] stored = ReadStored(), bytes = new byte[Bytes];
        long read = 0, filled = 0;
        foreach (string[] sizes in (described.Words("subblocks") ?? $"{length},{Bytes}").Split(':').Select(pair => pair.Split(',')))
        {
            long packed = Whole(sizes[0]), unpacked = Whole(sizes.ElementAtOrDefault(1));
            if (packed > length - read || unpacked > Bytes - filled)
                throw Faults.Damaged("its subblocks are larger than their block");

            // A subblock that would not shrink is stored as it is.
            Codec own = packed == unpacked && described.Words("subblocks") is not null ? Codecs.Copy : codec;
            own(new ArraySegment<byte>(stored, (int)read, (int)packed), bytes.AsSpan((int)filled, (int)unpacked));
            (read, filled) = (read + packed, filled + unpacked);
        }

        if (filled < Bytes)
            throw Faults.MissingRows();
        if (name is [_, "sh"] && Whole(compression.ElementAtOrDefault(2)) is > 1 and var size && size <= Bytes)
            Inflating.Unshuffle(bytes, (int)size);
        return bytes;
    }

    private static (Stream Stream, long Start, long Length) Decoded(string text, string? encoding)
    {
        try
        {
            byte[] bytes = encoding == "hex" ? Convert.FromHexString(string.Concat(text.Split())) : Convert.FromBase64String(text);
            return (new MemoryStream(bytes), 0, bytes.Length);
        }
        catch (FormatException)
        {
            throw Faults.Damaged("data in its header are not valid base64 or hexadecimal");
        }
    }
}

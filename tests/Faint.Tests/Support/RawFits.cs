using System.Text;

namespace Faint.Tests.Support;

/// <summary>FITS files made byte by byte, without the product's writer.</summary>
internal static class RawFits
{
    public static string Card(string key, object value) => $"{key,-8}= {value,20}";

    public static byte[] Unit(byte[] data, params IEnumerable<string> cards) =>
        [.. Padded(Encoding.ASCII.GetBytes(string.Concat(cards.Append("END").Select(card => card.PadRight(80)))), 32), .. Padded(data, 0)];

    public static byte[] Image(int bitpix, int width, int height, byte[] data, params string[] cards) =>
        Unit(data, [Card("SIMPLE", "T"), Card("BITPIX", bitpix), Card("NAXIS", 2), Card("NAXIS1", width), Card("NAXIS2", height), .. cards]);

    /// <summary>An empty primary unit, and an extension SCI of 8 x 8 pixels for each level.</summary>
    public static byte[] Extensions(params int[] levels) =>
    [
        .. Unit([], Card("SIMPLE", "T"), Card("BITPIX", 8), Card("NAXIS", 0), Card("EXTEND", "T")),
        .. levels.SelectMany((level, i) => Unit(
            Shorts(Enumerable.Repeat(level, 64)), "XTENSION= 'IMAGE   '", Card("BITPIX", 16), Card("NAXIS", 2), Card("NAXIS1", 8), Card("NAXIS2", 8),
            Card("PCOUNT", 0), Card("GCOUNT", 1), "EXTNAME = 'SCI     '", Card("EXTVER", i + 1))),
    ];

    public static byte[] Shorts(IEnumerable<int> values) => [.. values.SelectMany(value => new[] { (byte)(value >> 8), (byte)value })];

    public static string[] Cards(string path) =>
        [.. File.ReadAllBytes(path).Chunk(80).Select(card => Encoding.Latin1.GetString(card).TrimEnd()).TakeWhile(card => card != "END")];

    private static byte[] Padded(byte[] bytes, byte fill) => [.. bytes, .. Enumerable.Repeat(fill, (2880 - bytes.Length % 2880) % 2880)];
}

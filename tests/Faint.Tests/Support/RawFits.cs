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

    public static byte[] Shorts(IEnumerable<int> values) => [.. values.SelectMany(value => new[] { (byte)(value >> 8), (byte)value })];

    public static string[] Cards(string path) =>
        [.. File.ReadAllBytes(path).Chunk(80).Select(card => Encoding.Latin1.GetString(card).TrimEnd()).TakeWhile(card => card != "END")];

    private static byte[] Padded(byte[] bytes, byte fill) => [.. bytes, .. Enumerable.Repeat(fill, (2880 - bytes.Length % 2880) % 2880)];
}

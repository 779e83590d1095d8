using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Faint.Formats;

/// <summary>Text and numbers in headers.</summary>
internal static partial class Text
{
    /// <summary>One line of printable ASCII, so that it cannot end its field or start another. Other letters become \uXXXX.</summary>
    public static string Escape(string text) => Unsafe().Replace(text, match => $"\\u{(int)match.Value[0]:X4}");

    public static string Unescape(string text) =>
        Escaped().Replace(text, match => ((char)int.Parse(match.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString());

    /// <summary>A finite number, or null. Fortran's D for the exponent is allowed.</summary>
    public static double? Number(string? text) =>
        double.TryParse(text?.Replace('D', 'E').Replace('d', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;

    /// <summary>A date and time: in UTC if the text gives its zone, and else as it stands.</summary>
    public static DateTime? Date(string? text) =>
        DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out DateTime date) ? date : null;

    /// <summary>UTF-8 if the bytes are that, and else Latin-1, as older programs write.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);

    /// <summary>The lines of the form key=value.</summary>
    public static Dictionary<string, string> Pairs(string text) => text.Split('\n').Select(line => line.TrimEnd('\r').Split('=', 2))
        .Where(pair => pair.Length == 2).DistinctBy(pair => pair[0]).ToDictionary(pair => pair[0], pair => pair[1]);

    public static string Of(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"[^ -~]|\\(?=u[0-9A-Fa-f]{4})")]
    private static partial Regex Unsafe();

    [GeneratedRegex(@"\\u[0-9A-Fa-f]{4}")]
    private static partial Regex Escaped();
}

using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Faint.Formats.Fits;
using Faint.Formats.Tiff;

namespace Faint.Formats.Xisf;

/// <summary>FITSKeyword elements as FITS cards and back, so that both formats keep a frame's fields and history in one way.</summary>
internal static partial class XisfKeywords
{
    public static IEnumerable<MetadataEntry> Read(XElement image) => image.Children("FITSKeyword").SelectMany(keyword =>
    {
        string name = (keyword.Words("name") ?? "").Trim(), value = (keyword.Words("value") ?? "").Trim(), comment = keyword.Words("comment") ?? "";
        if (name is "COMMENT" or "HISTORY" or "")
        {
            string text = comment.Length > 0 ? comment : Unquoted(value), card = $"{name,-8}{text}".PadRight(Card.Length);
            return (IsCard(card) ? card : Card.Commentary(name, text)).Chunk(Card.Length).Select(letters => Card.Parse(new string(letters)));
        }

        string key = Card.IsKeyword(name) ? $"{name,-8}" : $"HIERARCH {name.Replace("HIERARCH ", "", StringComparison.Ordinal)} ";
        string bare = $"{key}= {(value is ['\'', ..] || key.Length > 8 ? value : value.PadLeft(20))}";
        string full = (comment.Length > 0 ? $"{bare} / {Text.Escape(comment)}" : bare).PadRight(Card.Length)[..Card.Length];
        return [IsCard(bare.PadRight(Card.Length)) ? Card.Parse(full) : new MetadataEntry(name, Unquoted(value))];
    });

    public static IEnumerable<XElement> Write(FrameInfo info, IReadOnlyList<MetadataEntry> original, XNamespace schema)
    {
        // Without the card, FITS is bottom-up and XISF top-down.
        if (info.RowOrder == RowOrder.BottomUp && info.Find("ROWORDER") is null)
            info = info with { Metadata = [.. info.Metadata, new MetadataEntry("ROWORDER", "BOTTOM-UP")] };
        return Keywords.Write(info, original).SelectMany(cards =>
        {
            MetadataEntry entry = Card.Parse(cards);
            if (entry.Key is "COMMENT" or "HISTORY" or "" || !(cards[8] == '=' || cards.StartsWith("HIERARCH", StringComparison.Ordinal)))
                return cards.Chunk(Card.Length).Select(card => Keyword(entry.Key, "", new string(card[8..]).TrimEnd()));
            bool isText = cards.AsSpan(cards.IndexOf('=', StringComparison.Ordinal) + 1).TrimStart() is ['\'', ..];
            string value = Keywords.IsManaged(entry.Key) ? entry.Value : Legal(Text.Unescape(entry.Value));
            string comment = Comment().Match(cards[^Card.Length..]).Groups[1].Value.Trim();
            return [Keyword(entry.Key, isText ? $"'{value.Replace("'", "''", StringComparison.Ordinal)}'" : value, comment)];
        });

        XElement Keyword(string name, string value, string comment) =>
            new(schema + "FITSKeyword", new XAttribute("name", name), new XAttribute("value", value), new XAttribute("comment", comment));
    }

    private static bool IsCard(string text) => text.Length == Card.Length && !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private static string Unquoted(string value) =>
        value is ['\'', .. var text, '\''] ? text.Replace("''", "'", StringComparison.Ordinal).TrimEnd() : value;

    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));

    // What follows the first slash outside quotes.
    [GeneratedRegex("^(?:[^'/]|'[^']*')*/(.*)")]
    private static partial Regex Comment();
}

using System.Text;
using System.Text.RegularExpressions;

namespace Faint.Formats.Fits;

/// <summary>Header cards of 80 letters, by the FITS standard 4.0, with the HIERARCH convention.</summary>
internal static partial class Card
{
    public const int Length = 80;

    /// <summary>Reads one card, followed by its CONTINUE cards if it has any.</summary>
    public static MetadataEntry Parse(string cards)
    {
        string key = cards[..8].TrimEnd();
        int equals = key == "HIERARCH" ? cards.IndexOf('=', 0, Length) : key is not ("COMMENT" or "HISTORY" or "") && cards[8] == '=' ? 8 : -1;
        if (equals < 0)
            return new MetadataEntry(key, cards[8..Length].TrimEnd()) { Original = cards };

        var value = new StringBuilder(Value(cards[(equals + 1)..Length]));
        for (int next = Length; next < cards.Length; next += Length)
        {
            value.Length -= value is [.., '&'] ? 1 : 0;
            value.Append(Value(cards[(next + 8)..(next + Length)]));
        }

        return new MetadataEntry(equals == 8 ? key : cards[8..equals].Trim(), value.ToString().TrimEnd()) { Original = cards };
    }

    /// <summary>The cards of an entry: the ones that it was read from, unless it has been changed.</summary>
    public static string Format(MetadataEntry entry)
    {
        if (entry.Original is { Length: > 0 } cards && cards.Length % Length == 0 && Parse(cards) == entry)
            return Mend(entry, cards);
        return entry.Key is "COMMENT" or "HISTORY" ? Commentary(entry.Key, entry.Value)
            : !Keyword().IsMatch(entry.Key) || entry.Key is "END" or "CONTINUE" ? Commentary("COMMENT", $"{entry.Key}: {entry.Value}")
            : entry.Value is "T" or "F" || Numeric().IsMatch(entry.Value) ? Plain(entry.Key, entry.Value.ToUpperInvariant())
            : Quoted(entry.Key, entry.Value);
    }

    public static string Plain(string key, string value, string? comment = null) => Finish($"{key,-8}= {value,20}", comment);

    /// <summary>A card whose value is undefined.</summary>
    public static MetadataEntry Undefined(string key, string comment) => Parse(Plain(key, "", comment));

    public static bool IsUndefined(MetadataEntry entry) =>
        entry is { Value: "", Original: { Length: Length } card } && card[8] == '=' && card.AsSpan(9).TrimStart() is [] or ['/', ..];

    public static bool IsKeyword(string key) => Keyword().IsMatch(key);

    public static string Number(string key, double value, string? comment = null) => Plain(key, Text.Of(value), comment);

    public static string Quoted(string key, string value, string? comment = null)
    {
        string[] pieces = [.. Pieces(Text.Escape(value), 67, piece => piece.Replace("'", "''", StringComparison.Ordinal))];
        return string.Concat(pieces.Select((piece, i) => i + 1 < pieces.Length
            ? Finish($"{(i == 0 ? $"{key,-8}=" : "CONTINUE ")} '{piece}&'", null)
            : Finish($"{(i == 0 ? $"{key,-8}=" : "CONTINUE ")} '{piece,-8}'", comment)));
    }

    /// <summary>Text over as many cards as it takes. Each further card starts with the mark.</summary>
    public static string Commentary(string key, string text, string mark = "") =>
        string.Concat(Pieces(Text.Escape(text), Length - 8 - mark.Length, piece => piece)
            .Select((piece, i) => Finish($"{key,-8}{(i > 0 ? mark : "")}{piece}", null)));

    // Camera software breaks the standard in small ways. The meaning is kept, in a form that strict readers take.
    private static string Mend(MetadataEntry entry, string cards)
    {
        string key = cards[..8].TrimEnd();
        bool hasValue = cards[8] == '=' && key is not ("COMMENT" or "HISTORY" or "");
        if (key.Length > 0 && !Keyword().IsMatch(key))
        {
            return Keyword().IsMatch(key.ToUpperInvariant()) ? Format(Parse(key.ToUpperInvariant().PadRight(8) + cards[8..]))
                : Commentary("COMMENT", cards[..Length].TrimEnd());
        }

        if (!hasValue)
            return cards;
        if (Coordinate().IsMatch(key) && (Text.Number(entry.Value) is null || cards.AsSpan(9).TrimStart()[0] == '\''))
            return Text.Number(entry.Value) is double number ? Number(key, number) : Commentary("COMMENT", cards[..Length].TrimEnd());
        int comment = cards.IndexOf('/', 9, Length - 9) is >= 0 and var slash ? slash : Length;
        string raised = cards[..comment].ToUpperInvariant() + cards[comment..];
        return Field().IsMatch(cards[9..Length]) ? cards
            : !cards[9..comment].Contains('\'', StringComparison.Ordinal) && Field().IsMatch(raised[9..Length]) ? raised
            : Quoted(key, entry.Value);
    }

    private static string Finish(string card, string? comment) =>
        (comment is null || card.Length + comment.Length + 3 > Length ? card : $"{card,-30} / {comment}").PadRight(Length)[..Length];

    // Spaces at a card's end are not kept, so a piece ends before a space where it can.
    private static IEnumerable<string> Pieces(string text, int room, Func<string, string> encode)
    {
        do
        {
            int length = Math.Min(text.Length, room);
            while (encode(text[..length]).Length > room)
                length--;
            if (length < text.Length && text.LastIndexOf(' ', length) is > 0 and var space && space > length / 2)
                length = space;
            yield return encode(text[..length]);
            text = text[length..];
        }
        while (text.Length > 0);
    }

    private static string Value(string field)
    {
        field = field.TrimStart();
        if (!field.StartsWith('\''))
            return field.Split('/')[0].TrimEnd();
        var text = new StringBuilder();
        for (int i = 1; i < field.Length && (field[i] != '\'' || (++i < field.Length && field[i] == '\'')); i++)
            text.Append(field[i]);
        return text.ToString().TrimEnd();
    }

    [GeneratedRegex(@"^[A-Z0-9_-]{1,8}\z")]
    private static partial Regex Keyword();

    [GeneratedRegex(@"^[+-]?[0-9]{1,20}(\.[0-9]{0,20})?([eE][+-]?[0-9]{1,3})?\z")]
    private static partial Regex Numeric();

    [GeneratedRegex(@"^ (?: *(?:'(?:[^']|'')*'|[TF]|[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ED][+-]?[0-9]+)?|\([^)]*\)))? *(?:/.*)?\z")]
    private static partial Regex Field();

    [GeneratedRegex(@"^(CRPIX|CRVAL|CDELT|CROTA|CRDER|CSYER|CD\d_|PC\d_)\d[A-Z]?\z")]
    private static partial Regex Coordinate();
}

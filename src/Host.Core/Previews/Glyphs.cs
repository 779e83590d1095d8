namespace Faint.Host.Previews;

/// <summary>Capitals and digits of 5 by 7 dots, so that a preview needs no font on the machine.</summary>
internal static class Glyphs
{
    public const int Width = 5;

    // A glyph is its letter and then seven rows, each a digit in base 32 whose highest bit is the leftmost dot.
    private const string Digits = "0123456789abcdefghijklmnopqrstuv";

    private static readonly Dictionary<char, string> Rows = (
        "Aehhvhhh Buhhuhhu Cehggghe Duhhhhhu Evgguggv Fvgguggg Gehgnhhf Hhhhvhhh Ie44444e J72222ic Khikokih Lggggggv Mhrllhhh "
        + "Nhhpljhh Oehhhhhe Puhhuggg Qehhhlid Ruhhukih Sfgge11u Tv444444 Uhhhhhhe Vhhhhha4 Whhhllrh Xhha4ahh Yhha4444 Zv1248gv "
        + "0ehjlphe 14c4444e 2eh1248v 3u11e11u 426aiv22 5vgu11he 668guhhe 7v124888 8ehhehhe 9ehhf12c .00000cc -000v000 +044v440")
        .Split(' ').ToDictionary(glyph => glyph[0], glyph => glyph[1..]);

    public static IEnumerable<(int X, int Y)> Dots(char letter) =>
        from row in Rows.GetValueOrDefault(char.ToUpperInvariant(letter), "").Index()
        from x in Enumerable.Range(0, Width)
        where (Digits.IndexOf(row.Item, StringComparison.Ordinal) >> (Width - 1 - x) & 1) == 1
        select (x, row.Index);
}

namespace Faint.Bench;

/// <summary>Prints Markdown, a row at a time.</summary>
internal static class Table
{
    public static void Head(params string[] titles)
    {
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Signed(double value) => $"{value:+0.00;-0.00;0.00}";
}

using Microsoft.VisualBasic.FileIO;

namespace Faint.Desktop.Work;

/// <summary>A row of a table and, where the table has those columns, the place that it stands for.</summary>
internal sealed record TableRow(string[] Cells, Point? Place, double? Z, int? Channel, int? Frame);

/// <summary>A filter's text output. CSV with a header row has columns, and any other text is one column of lines.</summary>
internal sealed class Table
{
    public Table(string name, string extension, Action<TextWriter> write)
    {
        using var writer = new StringWriter();
        write(writer);
        Name = name;
        Extension = extension;
        Text = writer.ToString();
        List<string[]> lines = extension == ".csv"
            ? Fields(Text) : [[name], .. Text.ReplaceLineEndings("\n").Split('\n').Select(line => new[] { line })];
        Columns = lines.FirstOrDefault([]);
        Rows = [.. lines.Skip(1).Select(Row)];
    }

    public string Name { get; }

    public string Extension { get; }

    /// <summary>As the filter wrote it.</summary>
    public string Text { get; }

    public string[] Columns { get; }

    public IReadOnlyList<TableRow> Rows { get; }

    private static List<string[]> Fields(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","] };
        List<string[]> lines = [];
        while (parser.ReadFields() is { } fields)
            lines.Add(fields);
        return lines;
    }

    private TableRow Row(string[] cells)
    {
        Point? place = Number("x") is double x && Number("y") is double y ? new Point(x, y) : null;
        return new TableRow(cells, place, Number("z"), (int?)Number("channel"), (int?)Number("frame"));

        double? Number(string column) => Words.Number(cells.ElementAtOrDefault(Array.IndexOf(Columns, column)) ?? "");
    }
}

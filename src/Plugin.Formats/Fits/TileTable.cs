using System.Text.RegularExpressions;

namespace Faint.Formats.Fits;

/// <summary>The binary table that holds a compressed image, with one row for each tile.</summary>
internal sealed partial class TileTable
{
    private readonly Dictionary<string, (long Offset, char Type, char Item)> columns = [];
    private readonly FitsBytes file;
    private readonly Hdu unit;
    private readonly long heap;

    public TileTable(FitsBytes file, Hdu unit)
    {
        (this.file, this.unit) = (file, unit);
        long offset = 0;
        for (long field = 1, fields = unit.Whole("TFIELDS", 1, 999); field <= fields; field++)
        {
            Match form = Form().Match(unit.Find($"TFORM{field}") ?? "");
            if (!form.Success)
                throw Faults.Damaged($"TFORM{field} names no type");
            char type = form.Groups[2].Value[0];
            columns[unit.Find($"TTYPE{field}")?.ToUpperInvariant() ?? ""] = (offset, type, form.Groups[3].Value.FirstOrDefault('B'));
            offset += (long.TryParse(form.Groups[1].Value, out long repeat) ? repeat : 1) * TypeOf(type).Bytes * (type is 'P' or 'Q' ? 2 : 1);
        }

        if (unit.Axes.Count != 2 || offset != unit.Axes[0])
            throw Faults.Damaged("its table of tiles is not as wide as its columns");
        heap = unit.DataStart + (unit.Find("THEAP") is null ? unit.Axes[0] * unit.Axes[1] : unit.Whole("THEAP", 0, 1e15));
    }

    public long Rows => unit.Axes[1];

    /// <summary>A tile's number, from its column or else from the header.</summary>
    public double? Number(string name, long row) =>
        columns.TryGetValue(name, out var column) ? Value(row, column.Offset, column.Type) : unit.Number(name);

    /// <summary>A tile's array and the type of its items; null where it has none.</summary>
    public (byte[] Bytes, Samples Items)? Array(string name, long row)
    {
        if (!columns.TryGetValue(name, out var column) || column.Type is not ('P' or 'Q'))
            return null;
        double count = Value(row, column.Offset, column.Type), start = Value(row, column.Offset + TypeOf(column.Type).Bytes, column.Type);
        return count == 0 ? null : (Read(heap + start, count * TypeOf(column.Item).Bytes), TypeOf(column.Item));
    }

    private static Samples TypeOf(char type) => new(
        type switch { 'E' or 'D' => SampleKind.Float, 'B' or 'P' => SampleKind.Unsigned, _ => SampleKind.Signed },
        type switch { 'I' => 16, 'J' or 'E' or 'P' => 32, 'K' or 'D' or 'Q' => 64, _ => 8 },
        BigEndian: true);

    [GeneratedRegex("^([0-9]{0,9})([LBIJKAEDPQ])([BIJKED]?)")]
    private static partial Regex Form();

    private double Value(long row, long offset, char type)
    {
        byte[] bytes = Read(unit.DataStart + row * unit.Axes[0] + offset, TypeOf(type).Bytes);
        return type switch
        {
            'D' => System.Buffers.Binary.BinaryPrimitives.ReadDoubleBigEndian(bytes),
            'E' => System.Buffers.Binary.BinaryPrimitives.ReadSingleBigEndian(bytes),
            _ => (double)new System.Numerics.BigInteger(bytes, TypeOf(type).Kind == SampleKind.Unsigned, isBigEndian: true),
        };
    }

    private byte[] Read(double position, double length) =>
        (position + length <= unit.End ? file.Read((long)position, (long)length) : null) ?? throw Faults.Damaged("a tile lies outside its table");
}

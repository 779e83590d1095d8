using System.Xml.Linq;

namespace Faint.Instruments.Nd2;

/// <summary>A node in a tree of Nikon's settings: a number, a text, some bytes or a list. Asking for what is not there gives an empty node.</summary>
internal sealed record Variant(string Name, object? Value, IReadOnlyList<Variant> Items)
{
    public static Variant Absent { get; } = new("", null, []);

    public bool IsPresent => !ReferenceEquals(this, Absent);

    public double? Number => Value as double?;

    public double? Positive => Acquisition.Positive(Number);

    /// <summary>Zero unless it is a positive number.</summary>
    public int Count => int.CreateSaturating(Positive ?? 0);

    public string? Words => (Value as string)?.Trim() is [_, ..] text ? text : null;

    /// <summary>Its items, even where they were stored as bytes.</summary>
    public Variant Unpacked => Value is byte[] bytes ? LiteVariant.Decode(bytes) : this;

    public Variant this[string name] => Items.FirstOrDefault(item => item.Name == name) ?? Absent;

    public Variant this[int index] => Items.ElementAtOrDefault(index) ?? Absent;

    /// <summary>The tree as version 2 of the format stores it.</summary>
    public static Variant Of(XElement element)
    {
        string? text = element.Words("@value");
        object? value = element.Words("@runtype") switch
        {
            "CLxStringW" => text,
            "CLxByteArray" => System.Buffers.Text.Base64.IsValid(text) ? Convert.FromBase64String(text ?? "") : null,
            "bool" => text is "true" or "1" ? 1.0 : 0.0,
            _ => Text.Number(text),
        };
        return new Variant(element.Name.LocalName, value, [.. element.Elements().Select(Of)]);
    }

    /// <summary>This node, or the other if this is absent.</summary>
    public Variant Or(Variant other) => IsPresent ? this : other;

    /// <summary>Whether this list of flags leaves an item on. An empty list leaves them all.</summary>
    public bool Allows(int index) => Value is byte[] { Length: > 0 } flags
        ? flags.ElementAtOrDefault(index) != 0
        : Items.Count == 0 || this[index].Count > 0;
}

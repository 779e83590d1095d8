using System.Text.Json;

namespace Faint.Formats.Zarr;

/// <summary>A group or an array of Zarr 2 or 3.</summary>
/// <param name="Source">The folder.</param>
/// <param name="Path">From there, ending in a slash unless it is empty.</param>
internal sealed record ZarrNode(ImageSource Source, string Path)
{
    public const string Third = "zarr.json", Array = ".zarray", Group = ".zgroup", Attributes = ".zattrs";

    public bool IsVersion3 => Source.Has(Path + Third);

    public bool Exists => IsVersion3 || Source.Has(Path + Array) || Source.Has(Path + Attributes) || Source.Has(Path + Group);

    /// <summary>Undefined for a group.</summary>
    public JsonElement ArrayMetadata =>
        !IsVersion3 ? Json(Array) : Json(Third) is var all && all.Member("node_type").Words() == "array" ? all : default;

    public JsonElement OwnAttributes => IsVersion3 ? Json(Third).Member("attributes") : Json(Attributes);

    /// <summary>OME's attributes, which have a key of their own from version 0.5 on.</summary>
    public JsonElement Ome => OwnAttributes is var all && all.Member("ome") is { ValueKind: JsonValueKind.Object } ome ? ome : all;

    public ZarrNode Child(string? name) => new(Source, $"{Path}{name?.TrimEnd('/')}/");

    /// <summary>Null if there is no such file.</summary>
    public string? ReadText(string name)
    {
        if (Source.Find(Path + name) is not SourceFile file)
            return null;
        if (file.Length > Limits.HeaderBytes)
            throw new BadInputException($"its {file.Name} passes the limit of {Limits.HeaderBytes >> 20} MB; save the image alone");
        using var reader = new StreamReader(file.Open());
        return reader.ReadToEnd();
    }

    private JsonElement Json(string name) => ReadText(name) is not string text ? default
        : LooseJson.Parse(text) is { ValueKind: JsonValueKind.Object } json ? json
        : throw Faults.Damaged($"{Path}{name} is not valid JSON");
}

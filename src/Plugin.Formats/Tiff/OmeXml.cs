using System.Xml;
using System.Xml.Linq;

namespace Faint.Formats.Tiff;

/// <summary>Reads OME-XML of any version of the schema, so elements are known by their local names.</summary>
internal static class OmeXml
{
    private const int MostDepth = 64;

    // With no DTD there are no entities to resolve.
    private static readonly XmlReaderSettings Settings =
        new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CheckCharacters = false };

    /// <summary>The root of a description, or null if that is not OME-XML.</summary>
    public static XElement? Parse(string? text)
    {
        if (Trimmed(text) is not string xml || !(Has("Pixels") || Has("BinaryOnly")))
            return null;
        try
        {
            using (var scan = XmlReader.Create(new StringReader(xml), Settings))
            {
                while (scan.Read())
                    _ = scan.Depth <= MostDepth ? 0 : throw new XmlException("It is nested too deeply.");
            }

            using var reader = XmlReader.Create(new StringReader(xml), Settings);
            return XElement.Load(reader);
        }
        catch (XmlException fault)
        {
            string cause = Has("<!DOCTYPE") ? "has a DTD, and entities are never resolved" : $"is damaged at line {fault.LineNumber}";
            throw new BadInputException($"its OME-XML {cause}; export it again from its source", fault);
        }

        bool Has(string word) => xml.Contains(word, StringComparison.Ordinal);
    }

    /// <summary>The UUID that a file gives itself, from the start of its description.</summary>
    public static string? OwnUuid(string? start)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(Trimmed(start) ?? ""), Settings);
            reader.MoveToContent();
            return reader.GetAttribute("UUID")?.Trim();
        }
        catch (XmlException)
        {
            return null;
        }
    }

    public static IEnumerable<XElement> Children(this XElement? parent, string name) =>
        parent?.Elements().Where(child => child.Name.LocalName == name) ?? [];

    public static XElement? Child(this XElement? parent, string name) => parent.Children(name).FirstOrDefault();

    public static string? Words(this XElement? element, string name) => (string?)element?.Attribute(name);

    public static int? Count(this XElement? element, string name) => element.Words(name) is not string text ? null
        : int.TryParse(text, out int count) && count >= 0 ? count
        : throw Faults.Damaged($"its OME-XML has a {name} that is no count");

    public static double? Number(this XElement? element, string name) => Text.Number(element.Words(name));

    /// <summary>A length in the unit that it has when none is stated. Null if its unit is no length.</summary>
    public static double? Length(this XElement? element, string name, string usual) =>
        element.Number(name) * (Units.Micrometres(element.Words(name + "Unit") ?? usual) / Units.Micrometres(usual));

    public static double? Seconds(this XElement? element, string name) => element.Number(name) * Units.Seconds(element.Words(name + "Unit"));

    private static string? Trimmed(string? text) =>
        text?.TrimStart('\uFEFF', ' ', '\n', '\r', '\t') is ['<', ..] xml && xml.Contains("OME", StringComparison.Ordinal) ? xml : null;
}

using System.Xml;
using System.Xml.Linq;

namespace Faint.Formats;

/// <summary>Reads the XML of a header.</summary>
internal static class MetadataXml
{
    private const int MostDepth = 128;

    // With no DTD there are no entities to resolve. Users' names and notes may hold control characters.
    private static readonly XmlReaderSettings Settings =
        new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, CheckCharacters = false, IgnoreWhitespace = true };

    public static XElement Parse(string text)
    {
        text = text.Trim('\0', '\uFEFF');
        try
        {
            using (var scan = XmlReader.Create(new StringReader(text), Settings))
            {
                while (scan.Read())
                {
                    if (scan.Depth > MostDepth)
                        throw Faults.Damaged("its XML is nested too deeply");
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), Settings);
            return XElement.Load(reader);
        }
        catch (XmlException fault)
        {
            throw text.Contains("<!DOCTYPE", StringComparison.Ordinal)
                ? new BadInputException("its XML has a DTD, and entities are never resolved; export it again from its source", fault)
                : Faults.Damaged($"its XML breaks off at line {fault.LineNumber}");
        }
    }
}

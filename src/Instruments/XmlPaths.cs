using System.Xml.Linq;

namespace Faint.Instruments;

/// <summary>Finds values in the XML of CZI, LIF and older ND2 files.</summary>
internal static class XmlPaths
{
    /// <summary>The elements at a path of names with / between them.</summary>
    public static IEnumerable<XElement> All(this XElement? parent, string path) =>
        path.Split('/').Aggregate(parent is null ? [] : (IEnumerable<XElement>)[parent], (found, name) => found.Elements(name));

    public static XElement? At(this XElement? parent, string path) => parent.All(path).FirstOrDefault();

    /// <summary>The text of the element at a path, or of the attribute "@Name". Null if it is absent or blank.</summary>
    public static string? Words(this XElement? parent, string path) =>
        (path is ['@', .. var name] ? parent?.Attribute(name)?.Value : parent.At(path)?.Value)?.Trim() is [_, ..] text ? text : null;

    public static double? Number(this XElement? parent, string path) => Text.Number(parent.Words(path));
}

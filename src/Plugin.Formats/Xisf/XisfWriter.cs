using System.Text;
using System.Xml;
using System.Xml.Linq;
using Faint.Formats.Tiff;

namespace Faint.Formats.Xisf;

/// <summary>Writes one image, uncompressed and with its rows as they are stored, so that its keywords and astrometry stay true.</summary>
internal static class XisfWriter
{
    private const int Alignment = 4096, NumberRoom = 128;
    private static readonly XNamespace Schema = "http://www.pixinsight.com/xisf";

    public static void Write(Frame frame, Stream stream, WriteOptions options)
    {
        FrameInfo info = frame.Info;
        var source = info.Source as XisfSource;
        var quantiser = new Quantiser(options.Depth);
        var image = new XElement(
            Schema + "Image",
            source?.Image.Attributes().Where(item => item.Name.LocalName is "id" or "imageType" or "orientation"),
            new XAttribute("geometry", $"{info.Width}:{info.Height}:{info.Channels}"),
            new XAttribute("sampleFormat", options.Depth is int bits ? $"UInt{bits}" : "Float32"),
            new XAttribute("colorSpace", info.Channels == 3 ? "RGB" : "Gray"),
            XisfKeywords.Write(info, [], Schema),
            source is null ? [] : Kept(source, info, options));
        var root = new XElement(Schema + "xisf", new XAttribute("version", "1.0"), image, new XElement(
            Schema + "Metadata",
            Property("XISF:CreationTime", "TimePoint", new XAttribute("value", DateTime.UtcNow)),
            Property("XISF:CreatorApplication", "String", "faint")));

        // The header holds the range of the values, so it is written last, into room that is left for it.
        long start = (XisfFormat.PreambleBytes + Encode(root).Length + NumberRoom + Alignment) / Alignment * Alignment;
        stream.Write(new byte[start]);
        var (low, high) = UsualBounds(info, source);
        Frame watched = frame.Map((plane, _) =>
        {
            foreach (float value in plane)
                (low, high) = float.IsFinite(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
            return plane;
        });
        foreach (byte[] row in Enumerable.Range(0, info.Planes).SelectMany(plane => PixelRows.Of(watched, plane, 1, quantiser)))
            stream.Write(row);
        image.SetAttributeValue("bounds", options.Depth is null ? $"{Text.Of(low)}:{Text.Of(high)}" : null);
        image.SetAttributeValue("location", $"attachment:{start}:{stream.Position - start}");
        byte[] header = Encode(root);
        stream.Position = 0;
        stream.Write([.. XisfFormat.Signature, .. BitConverter.GetBytes((long)header.Length), .. header]);
        quantiser.Report(options);
    }

    // PixInsight takes the bounds as its 0 and 1. So they are the input's own, and are widened only so that nothing is clipped.
    private static (double Low, double High) UsualBounds(FrameInfo info, XisfSource? source) =>
        source?.Image.Words("bounds")?.Split(':').Select(Text.Number).ToArray() is [double low, double high] && low < high ? (low, high)
        : (source?.Image.Words("sampleFormat"), info.IntegerBits) switch
        {
            ("UInt8", _) or (null, 8) => (0, byte.MaxValue),
            ("UInt16", _) or (null, 16) => (0, ushort.MaxValue),
            _ => (0, 1),
        };

    private static XElement Property(string id, string type, object value) =>
        new(Schema + "Property", new XAttribute("id", id), new XAttribute("type", type), value);

    private static List<XElement> Kept(XisfSource source, FrameInfo info, WriteOptions options)
    {
        bool hasSameGrid = (info.Width, info.Height) == (source.Stored.Width, source.Stored.Height);
        List<XElement> kept = [];
        long room = Limits.HeaderBytes / 2;
        string[] remade = ["FITSKeyword", "Data", "Thumbnail", "Reference"];
        foreach (XElement element in source.Image.Elements().Where(item => !remade.Contains(item.Name.LocalName)))
        {
            bool isSolution = element.Words("id")?.Contains("AstrometricSolution", StringComparison.Ordinal) == true;
            if (isSolution && !hasSameGrid)
                options.Warn("PixInsight's astrometric solution does not hold for other pixels, and is left out; solve the result again");
            else if (element.Name.LocalName != "ColorFilterArray" || (hasSameGrid && info.Channels == 1))
                kept.AddRange(Inline(element));
        }

        return kept;

        // Attached data go into the header, since their places in the old file mean nothing in the new one.
        IEnumerable<XElement> Inline(XElement element)
        {
            var copy = new XElement(element);
            foreach (XElement part in copy.DescendantsAndSelf().Where(IsAttached).ToList())
            {
                XisfBlock? block = source.File.CanRead ? new XisfBlock(part, source.File) : null;
                if (block is null || block.StoredBytes > room)
                {
                    options.Warn($"its {element.Words("id") ?? element.Name.LocalName} cannot be copied, and is left out; keep the input too");
                    return [];
                }

                room -= block.StoredBytes;
                part.Value = Convert.ToBase64String(block.ReadStored());
                part.SetAttributeValue("location", "inline:base64");
            }

            return [copy];
        }
    }

    private static bool IsAttached(XElement element) => element.Words("location")?.StartsWith("attach", StringComparison.Ordinal) == true;

    private static byte[] Encode(XElement root)
    {
        using var bytes = new MemoryStream();
        using (var writer = XmlWriter.Create(bytes, new XmlWriterSettings { Encoding = new UTF8Encoding(false), CheckCharacters = false }))
            root.Save(writer);
        return bytes.ToArray();
    }
}

using System.Text;
using System.Xml.Linq;

namespace Faint.Instruments.Lif;

/// <summary>An image's entry in the XML, and where its pixels lie. They start at null if the file ends before them.</summary>
internal sealed record LifSeries(string Name, XElement Image, long? Start, long Length);

/// <summary>The blocks of a LIF: its XML, and then the pixels of each series. A LOF has one series, whose pixels come first.</summary>
internal static class LifFile
{
    private const int BlockMark = 0x70, FieldMark = 0x2A, TextAt = 13;

    // In a LOF, after the words LMS_Object_File and two version numbers.
    private const int ObjectLengthAt = 11;

    public static List<LifSeries> Read(ImageSource source)
    {
        Stream stream = source.Stream;
        var (text, end) = ReadText(stream, 0);
        if (text == "LMS_Object_File")
            return ReadObject(source, end);
        XElement root = MetadataXml.Parse(text);
        if (root.Name.LocalName == "LMSDataContainerEnhancedHeader")
            throw new BadInputException("it is a LIFEXT, which holds only smaller copies and histograms; open the .lif of the same name");
        Dictionary<string, (long Start, long Length)> blocks = ReadBlocks(stream, end, hasLongLengths: root.Number("@Version") != 1);
        return
        [
            .. from element in root.Descendants("Element")
               let image = element.At("Data/Image")
               let memory = element.At("Memory")
               where image is not null && memory.Number("@Size") > 0
               select blocks.TryGetValue(memory.Words("@MemoryBlockID") ?? "", out var block)
                   ? new LifSeries(PathOf(element), image, block.Start, block.Length)
                   : new LifSeries(PathOf(element), image, null, 0),
        ];
    }

    // The outermost element is the project, which has the name of the file.
    private static string PathOf(XElement element)
    {
        string?[] names = [.. element.AncestorsAndSelf("Element").Reverse().Select(folder => folder.Words("@Name"))];
        return string.Join('/', names.Length > 1 ? names[1..] : names);
    }

    private static List<LifSeries> ReadObject(ImageSource source, long position)
    {
        Stream stream = source.Stream;
        long length = stream.ReadHeader(position + ObjectLengthAt, sizeof(long)).Int64(0);
        long start = position + ObjectLengthAt + sizeof(long);
        stream.CheckHolds(start, length);
        XElement root = MetadataXml.Parse(ReadText(stream, start + length).Text);
        return [.. root.DescendantsAndSelf("Data").Elements("Image").Take(1)
            .Select(image => new LifSeries(image.Parent?.Parent.Words("@Name") ?? "", image, start, length))];
    }

    private static (string Text, long End) ReadText(Stream stream, long position)
    {
        Fields header = Block(stream, position, TextAt);
        Fields text = stream.ReadHeader(position + TextAt, (long)header.Int32(TextAt - 4) * sizeof(char));
        return (Encoding.Unicode.GetString(text.Bytes), position + TextAt + text.Length);
    }

    private static Dictionary<string, (long Start, long Length)> ReadBlocks(Stream stream, long position, bool hasLongLengths)
    {
        const int LengthAt = 9;
        int nameAt = LengthAt + (hasLongLengths ? sizeof(long) : sizeof(int)) + 1 + sizeof(int);
        Dictionary<string, (long, long)> blocks = [];

        // The series before a cut are still whole. Some programs pad the end with zeros.
        while (position <= stream.Length - nameAt && stream.ReadHeader(position, sizeof(int)).Int32(0) != 0)
        {
            Fields header = Block(stream, position, nameAt);
            long length = hasLongLengths ? header.Int64(LengthAt) : (uint)header.Int32(LengthAt);
            Fields name = stream.ReadHeader(position + nameAt, (long)header.Int32(nameAt - sizeof(int)) * sizeof(char));
            position += nameAt + name.Length;
            if (length < 0 || length > stream.Length - position)
                break;
            blocks[Encoding.Unicode.GetString(name.Bytes)] = (position, length);
            position += length;
        }

        return blocks;
    }

    private static Fields Block(Stream stream, long position, int count) =>
        stream.ReadHeader(position, count) is var header && header.Int32(0) == BlockMark && header.Byte(8) == FieldMark
            ? header
            : throw Faults.Damaged($"it has no block at byte {position}");
}

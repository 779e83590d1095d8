using System.Text;
using System.Xml.Linq;

namespace Faint.Instruments.Czi;

/// <summary>The segments of a CZI: the directory of its sub-blocks, its XML and its attachments.</summary>
internal sealed class CziFile
{
    public const int SegmentHeaderBytes = 32;
    private const int FileHeaderBytes = 80, PrimaryGuidAt = 16, PartAt = 48, DirectoryAt = 52, MetadataAt = 60, AttachmentsAt = 72;
    private const int DirectoryHeaderBytes = 128, PayloadHeaderBytes = 256, AttachmentEntryBytes = 128;
    private const int MostSubBlocks = 4_000_000;
    private readonly ImageSource source;
    private readonly Fields header;
    private readonly Dictionary<int, SourceFile> parts = [];

    public CziFile(ImageSource source)
    {
        this.source = source;
        header = Segment(source.Stream, 0, "ZISRAWFILE", FileHeaderBytes);
        if (header.Int32(PartAt) != 0)
            throw new BadInputException($"it is part {header.Int32(PartAt)} of a CZI in several files; open the one with no number in brackets");
    }

    private Stream Stream => source.Stream;

    /// <summary>The first bytes of a segment's contents.</summary>
    public static Fields Segment(Stream stream, long position, string id, int count) =>
        stream.ReadHeader(position, SegmentHeaderBytes).Latin1(0, 16) == id
            ? stream.ReadHeader(position + SegmentHeaderBytes, count)
            : throw Faults.Damaged($"it has no {id} segment at byte {position}");

    public List<SubBlock> ReadDirectory()
    {
        long position = header.Int64(DirectoryAt);
        if (position == 0)
            throw new BadInputException("it has no directory, so its acquisition did not finish; open it in ZEN and save it again");
        int count = Segment(Stream, position, "ZISRAWDIRECTORY", 4).Int32(0);
        position += SegmentHeaderBytes + DirectoryHeaderBytes;
        Stream.CheckHolds(position, (double)count * SubBlock.EntryBytes);
        if (count > MostSubBlocks)
            throw new BadInputException($"its {count} tiles pass the limit of {MostSubBlocks}; split it");
        List<SubBlock> blocks = [];
        for (int i = 0; i < count; i++)
            blocks.Add(SubBlock.ReadEntry(Stream, ref position));
        return blocks;
    }

    /// <summary>The Metadata element, which a file may lack.</summary>
    public XElement? ReadMetadata()
    {
        long position = header.Int64(MetadataAt);
        int length = position == 0 ? 0 : Segment(Stream, position, "ZISRAWMETADATA", 4).Int32(0);
        return length == 0 ? null : ReadXml(Stream, position + SegmentHeaderBytes + PayloadHeaderBytes, length).At("Metadata");
    }

    public static XElement ReadXml(Stream stream, long position, int length) =>
        MetadataXml.Parse(Encoding.UTF8.GetString(stream.ReadHeader(position, length).Bytes));

    /// <summary>The seconds of each time point, on a clock that may start anywhere, or none.</summary>
    public double?[] ReadTimeStamps()
    {
        const int PositionAt = 12, EntryPartAt = 20, TypeAt = 40;
        long position = header.Int64(AttachmentsAt);
        if (position == 0)
            return [];
        long count = Segment(Stream, position, "ZISRAWATTDIR", 4).Int32(0);
        Fields entries = Stream.ReadHeader(position + SegmentHeaderBytes + PayloadHeaderBytes, count * AttachmentEntryBytes);
        for (int at = 0; at < entries.Length; at += AttachmentEntryBytes)
        {
            if (entries.Latin1(at + TypeAt, 8) != "CZTIMS" || entries.Int32(at + EntryPartAt) != 0)
                continue;
            long start = entries.Int64(at + PositionAt);
            Fields stamps = Stream.ReadHeader(start + SegmentHeaderBytes + PayloadHeaderBytes, Segment(Stream, start, "ZISRAWATTACH", 4).Int32(0));
            int held = Math.Max(Math.Min(stamps.Int32(4), stamps.Length / sizeof(double) - 1), 0);
            return [.. Enumerable.Range(1, held).Select(i => stamps.Double(i * sizeof(double)))];
        }

        return [];
    }

    /// <summary>The length of one of the files of the set. The first call for each finds it, and checks that it belongs.</summary>
    public long LengthOf(int part)
    {
        if (part == 0)
            return Stream.Length;
        if (!parts.TryGetValue(part, out SourceFile? file))
            parts[part] = file = FindPart(part);
        return file.Length;
    }

    /// <summary>Reads from a file that <see cref="LengthOf"/> has found.</summary>
    public void Within(int part, Action<Stream> read)
    {
        using Stream? other = part == 0 ? null : parts[part].Open();
        read(other ?? Stream);
    }

    private SourceFile FindPart(int part)
    {
        string stem = Path.GetFileNameWithoutExtension(source.Name), ending = $"({part}){Path.GetExtension(source.Name)}";
        SourceFile file = source.Find(stem + ending) ?? source.Find($"{stem} {ending}")
            ?? throw new BadInputException($"some of its planes are in {stem}{ending}, which is missing; put all its files in one folder");
        using Stream stream = file.Open();
        Fields other = Segment(stream, 0, "ZISRAWFILE", FileHeaderBytes);
        return other.Int32(PartAt) == part && other.Slice(PrimaryGuidAt, 16).SequenceEqual(header.Slice(PrimaryGuidAt, 16))
            ? file
            : throw new BadInputException($"{file.Name} belongs to another image; copy all its files again from their source");
    }
}

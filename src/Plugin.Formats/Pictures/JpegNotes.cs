using System.Text;

namespace Faint.Formats.Pictures;

/// <summary>A frame's <see cref="Notes"/> as lines of key=value in COM segments. Each starts with a tag, and they join into one text.</summary>
internal static class JpegNotes
{
    private const int LongestText = 65_000;

    private static ReadOnlySpan<byte> Tag => "faint\n"u8;

    // SOI and a JFIF segment with square pixels and no thumbnail, which must come before anything else.
    private static ReadOnlySpan<byte> Start => [0xff, 0xd8, 0xff, 0xe0, 0, 16, 0x4a, 0x46, 0x49, 0x46, 0, 1, 1, 0, 0, 1, 0, 1, 0, 0];

    public static Dictionary<string, string> Read(IEnumerable<byte[]> comments) =>
        Text.Pairs(string.Concat(comments.Where(body => body.AsSpan().StartsWith(Tag)).Select(body => Text.Decode(body.AsSpan(Tag.Length)))));

    /// <summary>The encoder writes no comments. So its file is set back by their length, and its own start is written over.</summary>
    public static void Write(FrameInfo info, Stream stream, Action encode)
    {
        byte[] text = Encoding.ASCII.GetBytes(string.Concat(Notes.Of(info).Select(note => $"{note.Key}={note.Value}\n")));
        byte[] comments = [.. text.Chunk(LongestText).SelectMany(Segment)];
        long origin = stream.Position;
        stream.Write(comments);
        encode();
        stream.Position = origin;
        stream.Write(Start);
        stream.Write(comments);
        stream.Position = stream.Length;
    }

    private static byte[] Segment(byte[] text)
    {
        int length = sizeof(ushort) + Tag.Length + text.Length;
        return [0xff, JpegSegments.Comment, (byte)(length >> 8), (byte)length, .. Tag, .. text];
    }
}

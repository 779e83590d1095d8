using System.Text;
using BitMiracle.LibTiff.Classic;

namespace Faint.Formats.Tiff;

/// <summary>ImageJ's label for each plane, which is where it shows a channel's name.</summary>
internal static class ImageJLabels
{
    private const TiffTag Lengths = (TiffTag)50838, Blocks = (TiffTag)50839;
    private const int Magic = 0x494a494a, Labels = 0x6c61626c, MostLabels = 50_000;

    public static TiffField[] Fields(FrameInfo info)
    {
        if (info.ChannelNames.Count != info.Channels || info.Planes > MostLabels)
            return [];
        byte[][] blocks =
        [
            [.. new[] { Magic, Labels, info.Planes }.SelectMany(BitConverter.GetBytes)],
            .. Enumerable.Range(0, info.Planes).Select(plane => Encoding.Unicode.GetBytes(info.ChannelNames[plane % info.Channels])),
        ];
        return [TiffField.Longs(Lengths, Array.ConvertAll(blocks, block => (long)block.Length)),
            TiffField.Raw(Blocks, [.. blocks.SelectMany(block => block)])];
    }

    /// <summary>The channels' names, if the labels are that: the same for each slice and time point.</summary>
    public static string[] Read(TiffDirectory page, FrameInfo info)
    {
        long[] lengths = page.Wholes(Lengths);
        byte[] bytes = page.Bytes(Blocks);
        if (info.Channels == 1 || lengths is not [>= 12, ..] || lengths.Sum(length => (double)length) > bytes.Length
            || page.Unsigned(bytes.AsSpan(0, 4)) != Magic)
            return [];
        List<string> labels = [];
        int block = 1, at = (int)lengths[0];
        for (int entry = 4; entry + 8 <= lengths[0]; entry += 8)
        {
            for (long left = page.Unsigned(bytes.AsSpan(entry + 4, 4)); left > 0 && block < lengths.Length; left--, at += (int)lengths[block++])
            {
                if (page.Unsigned(bytes.AsSpan(entry, 4)) == Labels)
                    labels.Add((page.BigEndian ? Encoding.BigEndianUnicode : Encoding.Unicode).GetString(bytes, at, (int)lengths[block])
                        .Split('\n')[0]);
            }
        }

        return labels.Count >= info.Channels && labels.Index().All(label => label.Item == labels[label.Index % info.Channels])
            ? [.. labels[..info.Channels]]
            : [];
    }
}

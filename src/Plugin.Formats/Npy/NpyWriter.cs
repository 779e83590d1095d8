using System.Text;

namespace Faint.Formats.Npy;

/// <summary>Writes an array in C order, with its rows as they are stored and, where it can, with the axes that the input's array had.</summary>
internal static class NpyWriter
{
    public static void Write(Frame frame, Stream stream, WriteOptions options)
    {
        FrameInfo info = frame.Info;
        ArrayAxes axes = ArrayAxes.Of(info, Letters(info, options));
        var quantiser = new Quantiser(options.Depth);
        NpyHeader.Write(stream, NumPyTypes.Of(options.Depth), axes.Lengths);
        long start = stream.Position, size = quantiser.Bits / 8;
        int together = axes.Letters[^1] == 'C' ? info.Channels : 1;
        for (int plane = 0; plane < info.Planes; plane += together)
        {
            stream.Position = start + axes.Offset(info, plane) * size;
            foreach (byte[] row in PixelRows.Of(frame, plane, together, quantiser))
                stream.Write(row);
        }

        byte[] notes = Encoding.UTF8.GetBytes(NpyFormat.NotesStart + FrameNotes.Of(info, axes).ToJson().ToJsonString());
        NpyHeader.Write(stream, NpyFormat.NotesType + notes.Length, []);
        stream.Write(notes);
        quantiser.Report(options);
    }

    private static string Letters(FrameInfo info, WriteOptions options)
    {
        string usual = string.Concat(ArrayAxes.FrameOrder.Where(letter => letter is 'Y' or 'X' || ArrayAxes.LengthOf(info, letter) > 1));
        if (info.Source is not NpySource source)
            return usual;
        string own = info.StatedAxes is string stated ? string.Concat(stated.ToUpperInvariant().Reverse()) + "YX" : source.Letters;
        if (usual.All(own.Contains) && (own.EndsWith("YX", StringComparison.Ordinal) || own.EndsWith("YXC", StringComparison.Ordinal)))
            return own;
        options.Warn($"the axes of the result are {usual}, where the input's were {own}; transpose it with NumPy");
        return usual;
    }
}

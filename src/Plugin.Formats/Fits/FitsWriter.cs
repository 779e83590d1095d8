using System.Text;

namespace Faint.Formats.Fits;

internal static class FitsWriter
{
    public static void Write(Frame frame, Stream stream, WriteOptions options)
    {
        if (frame.Info.Source is not FitsSource { File.Stream.CanRead: true } source)
        {
            WriteImage(frame, null, stream, options);
            return;
        }

        foreach (Hdu unit in source.Units)
        {
            if (unit == source.Image)
                WriteImage(frame, source, stream, options);
            else
                Copy(source.File.Stream, unit, stream);
        }

        int images = source.Units.Count(unit => unit.IsImage);
        if (images > 1)
            options.Warn(
                $"the file's {images - 1} other images are copied as they were, so an error or variance extension no longer applies to the result");
    }

    private static void WriteImage(Frame frame, FitsSource? source, Stream stream, WriteOptions options)
    {
        FrameInfo info = frame.Info;
        var quantiser = new Quantiser(options.Depth);
        string header = Header(info, source, options.Depth);
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight((int)Hdu.Padded(header.Length))));
        var stored = new Samples(SampleKind.Signed, quantiser.Bits, BigEndian: true);
        var row = new byte[info.Width * stored.Bytes];
        for (int index = 0; index < info.Planes; index++)
        {
            float[] plane = frame.ReadPlane(index);
            for (int y = 0; y < info.Height; y++)
            {
                quantiser.Encode(plane.AsSpan(y * info.Width, info.Width), row);
                stored.Swap(row);

                // FITS has no unsigned 16 bits. Flipping the top bit takes off the 32768 that BZERO adds back.
                for (int i = 0; options.Depth == 16 && i < row.Length; i += 2)
                    row[i] ^= 0x80;
                stream.Write(row);
            }
        }

        long length = (long)row.Length * info.Height * info.Planes;
        stream.Write(new byte[Hdu.Padded(length) - length]);
        quantiser.Report(options);
    }

    private static string Header(FrameInfo info, FitsSource? source, int? depth)
    {
        // The file's own axes of length 1 stay, because its WCS may count them.
        long[] axes = [info.Width, info.Height, .. new long[] { info.Channels, info.Slices, info.Frames }.Where(length => length > 1)];
        if (source?.Image.ImageAxes is { Count: > 2 } own && own.Where((length, i) => i < 2 || length > 1).SequenceEqual(axes))
            axes = [.. own];

        bool extension = source?.Image.Start > 0;
        List<string> cards =
        [
            extension ? Card.Quoted("XTENSION", "IMAGE") : Card.Plain("SIMPLE", "T"),
            Card.Number("BITPIX", depth ?? -32),
            Card.Number("NAXIS", axes.Length),
            .. axes.Select((length, i) => Card.Number($"NAXIS{i + 1}", length)),
            .. extension ? [Card.Number("PCOUNT", 0), Card.Number("GCOUNT", 1)] : new[] { Card.Plain("EXTEND", "T") },
        ];
        if (depth == 16)
            cards.AddRange(Card.Number("BZERO", 32768), Card.Number("BSCALE", 1));

        FrameInfo written = extension ? info with { Metadata = Inheritance.Separate(info.Metadata, source!.Units[0]) } : info;
        cards.AddRange(Keywords.Write(written, source?.Image.Entries ?? []));
        if (info.Find("LONGSTRN") is null && cards.Exists(card => card.Length > Card.Length && card.AsSpan(Card.Length).StartsWith("CONTINUE")))
            cards.Add(Card.Quoted("LONGSTRN", "OGIP 1.0", "long strings go on in CONTINUE cards"));
        return string.Concat(cards) + "END".PadRight(Card.Length);
    }

    private static void Copy(Stream from, Hdu unit, Stream to)
    {
        var block = new byte[Hdu.Block];
        lock (from)
        {
            from.Position = unit.Start;
            for (long at = unit.Start; at < unit.End; at += block.Length)
            {
                Array.Fill(block, at < unit.DataStart || unit.Find("XTENSION") == "TABLE" ? (byte)' ' : default);
                from.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
                to.Write(block);
            }
        }
    }
}

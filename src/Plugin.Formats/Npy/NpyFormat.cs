using System.Globalization;
using System.Text;

namespace Faint.Formats.Npy;

/// <summary>The axes of the array that a frame came from: as Python indexes them, and as they are stored.</summary>
internal sealed record NpySource(string Letters, ArrayAxes Stored);

/// <summary>
/// NumPy's arrays. The format has no place for metadata, so ours follows the image as a second array, of one string, which numpy.load
/// passes over.
/// </summary>
[Contribution("npy", "NumPy arrays of numbers, in either byte order and in C or Fortran order.")]
internal sealed class NpyFormat : SourceFormat
{
    public const string NotesType = "|S", NotesStart = "faint ";

    public override IReadOnlyList<string> Extensions => [".npy"];

    public override bool KeepsFloats => true;

    public override bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith(NpyHeader.Signature);

    public override Frame ReadImage(ImageSource source, string? part)
    {
        NpyHeader header = NpyHeader.Read(source.Stream, 0) ?? throw new EndOfStreamException();
        Samples samples = NumPyTypes.Parse(header.Type);
        if (header.Shape.Count < 2 || header.Shape.Contains(0))
            throw new BadInputException($"its array has the shape {Shown(header.Shape)}, which is no image; save one with rows and columns");
        FrameNotes? notes = ReadNotes(source, End(header, samples, source.Stream), header.Shape);
        string letters = part?.ToUpperInvariant() ?? (notes is not null && Suit(notes.Axes, header.Shape) ? notes.Axes : Guess(header.Shape, source));
        if (part is not null && !Suit(letters, header.Shape))
        {
            throw new BadInputException($"[{part}] does not name the axes of its shape {Shown(header.Shape)}; "
                + "give Y, X and a letter of T, Z and C for each other axis, as in [CZYX]");
        }

        // Axes of length 1 before the last five have no letter.
        long[] lengths = [.. header.Shape.TakeLast(letters.Length)];
        ArrayAxes stored = header.IsFortranOrder ? new(string.Concat(letters.Reverse()), [.. lengths.Reverse()]) : new(letters, lengths);
        FrameInfo info = stored.Describe() with
        {
            IsColour = letters[^1] == 'C' && lengths[^1] == 3,
            RowOrder = RowOrder.Unstated,
            IntegerBits = samples.IntegerBits,
            Source = new NpySource(letters, stored),
        };
        if (notes is not null)
            info = (letters == notes.Axes ? notes : notes with { Channels = [], Planes = [] }).Apply(info);
        return StoredArray.Read(source.Stream, header.DataStart, stored, info, samples);
    }

    public override MemoryCost CostOfReading(FrameInfo info) => info.Source is NpySource source ? StoredArray.Cost(source.Stored, info) : default;

    /// <summary>Several calls of numpy.save on one open file leave several arrays in it.</summary>
    public override int CountImages(Stream stream) =>
        NpyHeader.Read(stream, 0) is { } first && NpyHeader.Read(stream, End(first, NumPyTypes.Parse(first.Type), stream)) is { } next
            && NotesIn(stream, next) is null ? 2 : 1;

    public override void Write(Frame frame, Stream stream, WriteOptions options) => NpyWriter.Write(frame, stream, options);

    private static string Shown(IEnumerable<long> shape) => $"({string.Join(", ", shape)})";

    private static bool Suit(string letters, IReadOnlyList<long> shape) =>
        letters.Length == shape.Count && letters.Contains('Y') && letters.Contains('X')
        && letters.Distinct().Count(ArrayAxes.FrameOrder.Contains) == letters.Length;

    private static long End(NpyHeader header, Samples samples, Stream stream)
    {
        double end = header.DataStart + header.Shape.Aggregate((double)samples.Bytes, (product, length) => product * length);
        return end <= stream.Length ? (long)end : throw Faults.Truncated(stream.Length, end);
    }

    // The order is ImageJ's, but pictures have their colours last.
    private static string Guess(IReadOnlyList<long> shape, ImageSource source)
    {
        const int MostColours = 4, NarrowestPicture = 8;
        if (shape.SkipLast(ArrayAxes.FrameOrder.Length).Any(length => length > 1))
            throw new BadInputException($"its array has the shape {Shown(shape)}, and faint takes five axes at most; split or reshape it");
        bool coloursLast = shape is [.., >= NarrowestPicture, >= NarrowestPicture, <= MostColours];
        string letters = shape.Count switch
        {
            2 => "YX",
            3 => coloursLast ? "YXC" : "ZYX",
            4 => coloursLast ? "ZYXC" : "ZCYX",
            _ => coloursLast ? "TZYXC" : "TZCYX",
        };
        if (coloursLast || shape.Count > 3)
            source.Inform($"the axes of {Shown(shape)} are taken as {letters}; to name others, put them in brackets after the file's name");
        return letters;
    }

    private static FrameNotes? ReadNotes(ImageSource source, long position, IReadOnlyList<long> shape)
    {
        if (NpyHeader.Read(source.Stream, position) is not { } next)
            return null;
        if (NotesIn(source.Stream, next) is string json)
            return FrameNotes.Parse(json, shape, source);
        source.Warn("it holds further arrays, and only the first is read; save each in a file of its own");
        return null;
    }

    private static string? NotesIn(Stream stream, NpyHeader header)
    {
        if (header.Shape.Count > 0 || !header.Type.StartsWith(NotesType, StringComparison.Ordinal)
            || !int.TryParse(header.Type.AsSpan(NotesType.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int length)
            || length > Limits.HeaderBytes)
        {
            return null;
        }

        var bytes = new byte[Math.Min(length, stream.Length - header.DataStart)];
        stream.Position = header.DataStart;
        stream.ReadExactly(bytes);
        string text = Encoding.UTF8.GetString(bytes);
        return text.StartsWith(NotesStart, StringComparison.Ordinal) ? text[NotesStart.Length..] : null;
    }
}

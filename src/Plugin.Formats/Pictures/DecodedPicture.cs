using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Faint.Formats.Pictures;

/// <summary>A picture that is decoded when a plane is first wanted. Its pixels then wait in scratch, and leave the memory to the filter.</summary>
/// <param name="file">The PNG or JPEG.</param>
/// <param name="info">Its size, channels and bits.</param>
/// <param name="checkWhole">Throws if rows are missing, which the library would fill in silently.</param>
/// <param name="decoderBytes">What the decoder holds beside the pixels.</param>
internal sealed class DecodedPicture(Stream file, FrameInfo info, Action checkWhole, double decoderBytes) : IDisposable
{
    private readonly Samples samples = new(SampleKind.Unsigned, info.IntegerBits > 8 ? 16 : 8, !BitConverter.IsLittleEndian);
    private readonly Scratch pixels = new();
    private bool isDecoded;

    /// <summary>Gives a copy of the file for the library to decode in its place, or null.</summary>
    public Func<Stream, Scratch?> Mend { get; init; } = _ => null;

    public double BytesToDecode => (double)RowBytes * info.Height + decoderBytes;

    private long RowBytes => (long)info.Width * info.Channels * samples.Bytes;

    public void Dispose() => pixels.Dispose();

    public float[] ReadPlane(int channel)
    {
        lock (file)
        {
            if (!isDecoded)
                Decode();
            var plane = new float[info.Width * info.Height];
            var row = new byte[RowBytes];
            for (int y = 0; y < info.Height; y++)
            {
                pixels.Read(y * RowBytes, row);
                samples.Decode(row.AsSpan(channel * samples.Bytes), plane.AsSpan(y * info.Width, info.Width), info.Channels);
            }

            // The library spreads 1, 2 and 4 bits over the range of a byte.
            float step = ((1 << samples.Bits) - 1f) / ((1 << info.IntegerBits!.Value) - 1);
            for (int i = 0; step > 1 && i < plane.Length; i++)
                plane[i] = MathF.Round(plane[i] / step);
            return plane;
        }
    }

    private void Decode()
    {
        checkWhole();
        Buffers.Reclaim(BytesToDecode);
        Action keep = (info.Channels, samples.Bits) switch
        {
            (1, 8) => Keep<L8>,
            (1, _) => Keep<L16>,
            (_, 8) => Keep<Rgb24>,
            _ => Keep<Rgb48>,
        };
        keep();
        Buffers.Reclaim(BytesToDecode);
        isDecoded = true;
    }

    // Not inlined, so that the picture is dead when it returns.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Keep<T>()
        where T : unmanaged, IPixel<T>
    {
        using Scratch? mended = Mend(file);
        using Image<T> image = PictureFormat.Decoding(mended?.Stream ?? file, Image.Load<T>);
        if (image.Width != info.Width || image.Height != info.Height)
            throw Faults.Damaged("it gives two sizes");
        image.ProcessPixelRows(rows =>
        {
            for (int y = 0; y < rows.Height; y++)
                pixels.Write(y * RowBytes, MemoryMarshal.AsBytes(rows.GetRowSpan(y)));
        });
    }
}

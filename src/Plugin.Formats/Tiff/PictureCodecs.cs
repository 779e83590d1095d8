using BitMiracle.LibTiff.Classic;
using Library = BitMiracle.LibTiff.Classic.Tiff;

namespace Faint.Formats.Tiff;

/// <summary>JPEG and fax compression, by LibTiff.NET. Each piece is handed to it as a little TIFF of its own.</summary>
internal static class PictureCodecs
{
    private const int DirectoryRoom = 4096;
    private static readonly TiffTag[] Settings =
        [TiffTag.COMPRESSION, TiffTag.JPEGTABLES, TiffTag.YCBCRSUBSAMPLING, TiffTag.GROUP3OPTIONS, TiffTag.GROUP4OPTIONS];

    static PictureCodecs() => Library.SetErrorHandler(new Silence());

    /// <summary>Returns how many bytes were filled.</summary>
    public static int Unpack(TiffDirectory page, TiffPage piece, byte[] packed, byte[] bytes)
    {
        using var file = new MemoryStream(packed.Length + DirectoryRoom);
        file.Write("II*\0\0\0\0\0"u8);
        file.Write(packed);
        var photometric = piece.SamplesPerPixel == 1 ? Photometric.MINISBLACK : piece.Photometric;
        TiffField.WriteDirectory(file, 4, [
            .. TiffField.Layout(piece with { Photometric = photometric }, 8, packed.Length).Where(field => field.Tag != TiffTag.COMPRESSION),
            .. Settings.Where(tag => page.Find(tag) is not null).Select(tag =>
                tag == TiffTag.JPEGTABLES ? TiffField.Raw(tag, page.Bytes(tag)) : TiffField.Longs(tag, page.Wholes(tag)))]);
        file.Position = 0;
        using Library? tiff = Library.ClientOpen("", "rc", file, new TiffStream());
        if (photometric == Photometric.YCBCR)
            tiff?.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        return tiff?.ReadEncodedStrip(0, bytes, 0, bytes.Length) ?? 0;
    }

    // A fault shows as a piece that ends early.
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Library tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Library tif, string method, string format, params object[] args)
        {
        }
    }
}

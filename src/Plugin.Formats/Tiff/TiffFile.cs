using BitMiracle.LibTiff.Classic;
using Library = BitMiracle.LibTiff.Classic.Tiff;

namespace Faint.Formats.Tiff;

/// <summary>A file open in LibTiff.NET, at one page at a time, with the library's errors turned into exceptions.</summary>
internal sealed class TiffFile
{
    [ThreadStatic]
    private static string? lastError;

    static TiffFile() => Library.SetErrorHandler(new Listener());

    public TiffFile(Stream stream)
    {
        (Stream, lastError) = (stream, null);
        Page = Library.ClientOpen("", "rc", stream, new TiffStream()) ?? throw Fault();
    }

    public Stream Stream { get; }

    /// <summary>The library's handle, at the current page.</summary>
    public Library Page { get; }

    public static BadInputException Fault() => Faults.Damaged(lastError?.Trim(' ', ':') ?? "its directory cannot be read");

    /// <summary>Goes to the next page, or returns false after the last.</summary>
    public bool Next()
    {
        lastError = null;
        return !Page.LastDirectory() && (Page.ReadDirectory() ? true : throw Fault());
    }

    public void Seek(long page)
    {
        lastError = null;
        if (Page.CurrentDirOffset() != page && !Page.SetSubDirectory(page))
            throw Fault();
    }

    public int Whole(TiffTag tag, int absent = 0) => Page.GetField(tag)?[0].ToInt() ?? absent;

    public double? Number(TiffTag tag) => Page.GetField(tag)?[0].ToDouble() is > 0 and < 1e30 and var value ? value : null;

    public string? Words(TiffTag tag) => Page.GetField(tag)?[0].ToString()?.TrimEnd('\0');

    private sealed class Listener : TiffErrorHandler
    {
        public override void ErrorHandler(Library tif, string method, string format, params object[] args) =>
            lastError ??= string.Format(System.Globalization.CultureInfo.InvariantCulture, format, args);

        public override void WarningHandler(Library tif, string method, string format, params object[] args)
        {
            // Warnings are about private tags and small sins, and leave the pixels readable.
        }
    }
}

using System.Text;

namespace Faint.Host.Files;

/// <summary>Formats that users meet and no bundled plugin reads, so that a refusal can name them and the way to convert them.</summary>
internal static class UnreadFormats
{
    private const string Raw = "convert it to FITS with Siril, or to DNG with Adobe's DNG Converter";
    private const string BioFormats = "convert it with Bio-Formats, as in bfconvert FILE out.ome.tif";
    private const string Video = "convert it to SER with PIPP, or its frames to TIFF with ffmpeg -i FILE frame%04d.tif";
    private const string Picture = "convert it with ImageMagick, as in magick FILE out.tif";
    private const string Unpack = "unpack it first";

    // These start as a TIFF does, whose first image is then only a preview.
    private static readonly Known[] InTiff =
    [
        new("a Canon raw file", Raw, ".cr2"), new("a Nikon raw file", Raw, ".nef .nrw"), new("a Sony raw file", Raw, ".arw .sr2 .srf"),
        new("a camera's raw file", Raw, ".pef .srw .3fr .iiq .erf .dcr .kdc .mos .mef"), new("an Olympus cellSens slide", BioFormats, ".vsi"),
    ];

    // A signature is in Latin-1, at an offset. The first that fits is taken.
    private static readonly Known[] Others =
    [
        new("a Canon raw file", Raw, ".cr3 .crw", "ftypcrx", 4), new("a Fujifilm raw file", Raw, ".raf", "FUJIFILMCCD"),
        new("an Olympus raw file", Raw, ".orf", "IIRO"), new("a Panasonic raw file", Raw, ".rw2 .rwl", "IIU\0"),
        new("a Sigma raw file", Raw, ".x3f", "FOVb"),
        new("an Olympus OIR file", BioFormats, ".oir", "OLYMPUSRAWFORMAT"), new("an Olympus FluoView file", BioFormats, ".oib .oif"),
        new("a Zeiss AxioVision file", BioFormats, ".zvi"), new("a Leica file other than LIF or LOF", BioFormats, ".xlef .xlif .lei .lifext"),
        new("a SlideBook file", BioFormats, ".sld .sldy"), new("an ICS file", BioFormats, ".ics .ids"), new("a Volocity file", BioFormats, ".mvd2"),
        new("a MetaMorph list of files", BioFormats, ".nd"), new("a Bio-Rad file", BioFormats, ".pic"),
        new("a Gatan DigitalMicrograph file", BioFormats, ".dm3 .dm4"), new("a Hamamatsu recording", BioFormats, ".dcimg", "DCIMG"),
        new("an Andor SIF file", BioFormats, ".sif", "Andor Technology"), new("a Princeton Instruments file", BioFormats, ".spe"),
        new("an Abberior Imspector file", BioFormats, ".obf .msr", "OMAS_BF"), new("a DICOM file", BioFormats, ".dcm", "DICM", 128),
        new("a NIfTI volume", BioFormats, ".nii", "n+1\0", 344), new("an NRRD volume", BioFormats, ".nrrd", "NRRD"),
        new("a MATLAB file", "load the array with scipy.io.loadmat, and save it with numpy.save", ".mat", "MATLAB"),
        new("an HDF5 file of a kind other than Imaris", "load the array with h5py, and save it with numpy.save", ".h5 .hdf5 .emd", "\u0089HDF"),
        new("an ASDF file", "load the array with the asdf package, and save it as FITS or with numpy.save", ".asdf", "#ASDF"),
        new("a NumPy archive", "unzip it, and name the .npy file that is the image", ".npz"),
        new("a Python pickle", "save the array with numpy.save", ".pkl .pickle .pt .pth"),
        new("the header of a distributed XISF unit", "save it from PixInsight as one .xisf file", ".xish"),
        new("an SBIG file", "save it as FITS from CCDOps or MaxIm DL", ".sbig .st7 .st8"),
        new("a HEIF or AVIF picture", Picture, ".heic .heif .avif", "ftyphei", 4), new("a JPEG 2000 picture", Picture, ".jp2 .j2k", "jP  ", 4),
        new("a JPEG XL picture", Picture, ".jxl", "JXL ", 4), new("an OpenEXR picture", Picture, ".exr", "v/1\u0001"),
        new("a Photoshop file", Picture, ".psd .psb", "8BPS"), new("a WebP picture", Picture, ".webp", "WEBP", 8),
        new("a GIF picture", Picture, ".gif", "GIF8"), new("a BMP picture", Picture, ".bmp"), new("a Netpbm picture", Picture, ".pgm .ppm .pnm .pfm"),
        new("an AVI video", Video, ".avi", "AVI ", 8), new("an MP4 or QuickTime video", Video, ".mp4 .mov", "ftyp", 4), new("a video", Video, ".mkv"),
        new("a zip archive", Unpack, ".zip .ozx", "PK\u0003\u0004"), new("a tar archive", Unpack, ".tar", "ustar", 257),
        new("an xz archive", Unpack, ".xz", "\u00FD7zXZ"), new("a zstd archive", Unpack, ".zst", "(\u00B5/\u00FD"),
        new("a 7-Zip archive", Unpack, ".7z", "7z\u00BC\u00AF"), new("a RAR archive", Unpack, ".rar", "Rar!"),
    ];

    /// <summary>The refusal of a file by its name alone, which starts with "is", or null.</summary>
    public static string? ByName(string name) => InTiff.Concat(Others).FirstOrDefault(known => known.HasExtension(name))?.Refusal;

    /// <summary>The refusal of a file that a reader of TIFF would take for its preview, or null.</summary>
    public static string? OfTiffVariant(string name) => Array.Find(InTiff, known => known.HasExtension(name))?.Refusal;

    /// <summary>The refusal of a file that no format is sure of, or null.</summary>
    public static string? Of(string name, ReadOnlySpan<byte> start)
    {
        string text = Encoding.Latin1.GetString(start);
        return text.StartsWith("version https://git-lfs", StringComparison.Ordinal)
            ? "is only a pointer of Git LFS; fetch the image with git lfs pull"
            : ByName(name) ?? Array.Find(Others, known => known.HasSignature(text))?.Refusal;
    }

    private sealed record Known(string Name, string Cure, string Extensions, string? Signature = null, int Offset = 0)
    {
        public string Refusal => $"is {Name}, which faint does not read; {Cure}";

        public bool HasExtension(string name) =>
            Extensions.Split(' ', StringSplitOptions.RemoveEmptyEntries).Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase);

        public bool HasSignature(string start) =>
            Signature is not null && start.Length > Offset && start.AsSpan(Offset).StartsWith(Signature, StringComparison.Ordinal);
    }
}

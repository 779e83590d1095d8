namespace Faint.Instruments;

/// <summary>Why a sound file is not read, and what to do about it.</summary>
internal static class Refusals
{
    public static BadInputException NotRead(string variant, string cure) =>
        new($"it is {variant}, which faint does not read; {cure}, or convert it to OME-TIFF with Bio-Formats' bfconvert");

    public static BadInputException ComplexPixels() =>
        new("its pixels are complex numbers, as of a Fourier transform; save the image itself, or the amplitudes");

    public static BadInputException LargeHeader() =>
        new($"its metadata passes the limit of {Limits.HeaderBytes >> 20} MB; save the image that you need as a file of its own");
}

using System.Globalization;

namespace Faint.Imaging.Observing;

/// <summary>Reads a mask as bit flags, as in the data quality (DQ) arrays of HST and JWST, where most flags leave a pixel usable.</summary>
internal static class QualityFlags
{
    private const string Parameter = "mask-bits";

    // JWST's DO_NOT_USE and NON_SCIENCE.
    private const long JwstUnusable = 1 | 512;

    // The SDQFLAGS that HST's pipelines write: the lowest 15 bits but 1024, which in WFPC2 is a warm pixel that was repaired.
    private const long HstSerious = 31743;

    // Float32 holds every integer that is smaller than this.
    private const float FirstInexact = 1 << 24;

    private static readonly string[] JwstInstruments = ["NIRCAM", "NIRISS", "NIRSPEC", "MIRI"];
    private static readonly string[] JwstDetectors = ["NRC", "NRS", "NIS", "MIRI", "GUIDER"];
    private static readonly string[] HstInstruments = ["ACS", "WFC3", "STIS", "WFPC2", "NICMOS"];

    /// <summary>
    /// A frame that is 1 at bad pixels and 0 elsewhere. Give it the mask as it was read, since a frame that is made from it has
    /// only float32's 24 bits. Without <paramref name="bits"/>, a DQ array gets its telescope's, and any other mask all.
    /// </summary>
    public static Frame BadPixels(Frame mask, long? bits, FrameInfo frame, FilterContext context)
    {
        if (bits is null && Defaults(mask.Info, frame) is var (serious, origin))
        {
            context.Resolve(Parameter, serious, origin);
            bits = serious;
        }

        Frame bad = bits is long chosen
            ? mask.Map((plane, index) => Flagged(plane, mask.ReadIntegers(index), chosen, mask.Info.IntegerBits, context))
            : mask.Map((plane, _) => Array.ConvertAll(plane, value => value == 0 ? 0f : 1f));
        return bad.With(mask.Info with { IntegerBits = null, Noise = null });
    }

    private static (long Bits, string Origin)? Defaults(FrameInfo mask, FrameInfo frame)
    {
        if (Card(mask, "EXTNAME") is not ("DQ" or "PIXELDQ" or "GROUPDQ"))
            return null;

        // The mask's own header is asked first, since it may come from another file than the frame.
        bool? isJwst = IsFromJwst(mask) ?? IsFromJwst(frame);
        if (isJwst == true)
            return (JwstUnusable, "JWST");
        if (long.TryParse(Card(mask, "SDQFLAGS") ?? Card(frame, "SDQFLAGS"), CultureInfo.InvariantCulture, out long stated) && stated > 0)
            return (stated, "SDQFLAGS");
        return isJwst == false ? (HstSerious, "HST") : null;
    }

    // False for HST, and null for any other telescope.
    private static bool? IsFromJwst(FrameInfo info)
    {
        if (Card(info, "TELESCOP") is string telescope)
            return telescope switch { "JWST" => true, "HST" => false, _ => null };
        if (Card(info, "INSTRUME") is string instrument)
            return JwstInstruments.Contains(instrument) ? true : HstInstruments.Contains(instrument) ? false : null;
        return Card(info, "DETECTOR") is string detector && JwstDetectors.Any(start => detector.StartsWith(start, StringComparison.Ordinal))
            ? true
            : null;
    }

    private static string? Card(FrameInfo info, string key) => info.Find(key)?.Trim() is { Length: > 0 } value ? value.ToUpperInvariant() : null;

    private static float[] Flagged(float[] plane, long[]? exact, long bits, int? integerBits, RunContext context)
    {
        // A signed type's top bit must not spread to bits that the file does not have.
        if (integerBits is int stored and < 64 && Array.Exists(plane, value => value < 0))
            bits &= (1L << stored) - 1;
        if (exact is null && Array.Exists(plane, value => float.IsFinite(value) && Math.Abs(value) >= FirstInexact))
            context.Warn("the mask has flags above bit 23, and lost their lowest bits when it became float32; give the original file of integers");
        for (int i = 0; i < plane.Length; i++)
        {
            if (float.IsFinite(plane[i]) && !float.IsInteger(plane[i]))
                throw new BadInputException($"the mask holds {plane[i]:G4}, which is no set of bits; give a mask of whole numbers");
            bool isBad = !float.IsFinite(plane[i]) || ((exact?[i] ?? (long)plane[i]) & bits) != 0;
            plane[i] = isBad ? 1 : 0;
        }

        return plane;
    }
}

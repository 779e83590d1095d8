namespace Faint.Imaging.Psfs;

/// <summary>The distance between the samples of a PSF's file, in the frame's pixels and slices, and the metadata that says so.</summary>
internal sealed record PsfSampling(double X, double Y, double Z, string Evidence)
{
    // Scales that agree this well are the same: a plate solution or a stage is no more exact.
    private const double Tolerance = 0.02;

    // Past these, a card is in another unit than it should be, or describes something else.
    private const double FinestStep = 1.0 / 50, CoarsestStep = 8;

    private static readonly string[] OversamplingCards = ["OVERSAMP", "OVERSMPL", "OVERSMP", "OVRSAMP", "OVSAMP", "OSAMP", "SUBSAMP"];

    /// <summary>Whether each sample holds the light of a whole pixel of the frame already, as in PSFEx's models.</summary>
    public bool IncludesPixel { get; private init; }

    private bool IsPlausible => new[] { X, Y, Z }.All(step => step is >= FinestStep and <= CoarsestStep);

    /// <summary>Null where the PSF is on the frame's grid, or nothing believable says otherwise.</summary>
    public static PsfSampling? Find(FrameInfo psf, FrameInfo frame, bool isDeep, RunContext context)
    {
        var (own, wanted) = PixelScale.Of(psf)
            .Select(scale => (Own: scale, Wanted: PixelScale.Of(frame).FirstOrDefault(other => other.Unit == scale.Unit)))
            .FirstOrDefault(pair => pair.Wanted is not null);
        PsfSampling? byScale = wanted is null ? null : FromScales(own, wanted, isDeep);
        PsfSampling? byCard = FromCards(psf, frame);
        if (byScale is not null && !own.IsPlaceholder && !wanted!.IsPlaceholder && byScale.IsPlausible)
            return byScale with { IncludesPixel = byCard?.IncludesPixel == true };
        if (byCard is { IsPlausible: true })
        {
            // A PSF's WCS is often a copy of the frame's, but PIXELSCL always describes the PSF's own samples.
            bool isRebinned = PixelScale.Number(psf, "PIXELSCL") / wanted?.X is double ratio && IsOne(ratio);
            return isRebinned ? null : byCard;
        }

        if ((byCard ?? byScale) is { } doubtful)
            context.Warn($"{doubtful.Evidence}, which looks like no true calibration, so the PSF is taken as it is; correct it if they differ");
        else if (wanted is null && PixelScale.Of(psf).FirstOrDefault(scale => !scale.IsPlaceholder) is { } stated)
            context.Inform($"the PSF has pixels of {Size(stated)} and the frame does not say, so they are taken to be the same");
        return null;
    }

    private static bool IsOne(double ratio) => Math.Abs(ratio - 1) <= Tolerance;

    private static string Size(PixelScale scale) => $"{scale.X:G4}{(IsOne(scale.Y / scale.X) ? "" : $" x {scale.Y:G4}")} {scale.Unit}";

    private static PsfSampling? FromScales(PixelScale own, PixelScale wanted, bool isDeep)
    {
        bool samePixels = IsOne(own.X / wanted.X) && IsOne(own.Y / wanted.Y);
        double z = isDeep && own.Z / wanted.Z is double ratio and > 0 && !IsOne(ratio) ? ratio : 1;
        List<string> evidence = [];
        if (!samePixels)
            evidence.Add($"pixels of {Size(own)} and the frame of {Size(wanted)}");
        if (z != 1)
            evidence.Add($"slices {own.Z:G4} {own.Unit} apart and the frame {wanted.Z:G4} {own.Unit}");
        return evidence.Count == 0
            ? null
            : new PsfSampling(samePixels ? 1 : own.X / wanted.X, samePixels ? 1 : own.Y / wanted.Y, z, "the PSF has " + string.Join(", ", evidence));
    }

    private static PsfSampling? FromCards(FrameInfo psf, FrameInfo frame)
    {
        if (StatedStep(psf) is not var (step, card))
            return null;

        // A simulated frame may be oversampled as its PSF is. A frame's PSF_SAMP would describe a PSF, and not its own pixels.
        if (StatedStep(frame) is (double frameStep, not "PSF_SAMP"))
            step /= frameStep;
        return IsOne(step) ? null : new PsfSampling(step, step, 1, $"the PSF has {card} = {psf.Find(card)}") { IncludesPixel = card == "PSF_SAMP" };
    }

    private static (double Step, string Card)? StatedStep(FrameInfo info)
    {
        if (PixelScale.Number(info, "PSF_SAMP") is double step and > 0)
            return (step, "PSF_SAMP");
        string? card = Array.Find(OversamplingCards, key => PixelScale.Number(info, key) > 0);

        // In WebbPSF's files OVERSAMP may be that of the FFT. But one that is rebinned to the detector says 1 there, and keeps its DET_SAMP.
        if (PixelScale.Number(info, "DET_SAMP") > 0 && (card is null || PixelScale.Number(info, card) != 1))
            card = "DET_SAMP";
        return card is null ? null : (1 / PixelScale.Number(info, card)!.Value, card);
    }
}

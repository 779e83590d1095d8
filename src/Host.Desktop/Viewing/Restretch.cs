namespace Faint.Desktop.Viewing;

/// <summary>
/// Carries a stretch from one picture to another. It stays as it is, so that the two can be compared, unless the other would then be
/// mostly black or white, as after a calibration. Then it is shifted or, if that is not enough, made anew.
/// </summary>
internal sealed record Restretch(Levels From, Levels To)
{
    // How far the median's brightness may move, and by how much the shares of white and of black pixels may grow.
    private const double MedianShift = 0.25, MoreWhite = 0.05, MoreBlack = 0.3;

    // The brightest thousandth must not sink from near white to near black.
    private const double Highlights = 0.999, Bright = 0.8, Dark = 0.1;

    public bool IsNone => From == To;

    public static Restretch Between(Levels levels, Layer from, Layer to)
    {
        float shift = to.Percentile(0.5) - from.Percentile(0.5);
        Levels shifted = levels with { Low = levels.Low + shift, High = levels.High + shift };
        return new Restretch(levels, Suits(levels) ? levels : shifted.High > shifted.Low && Suits(shifted)
            ? shifted : Levels.For(to, isPicture: false));

        bool Suits(Levels tried) => Math.Abs(Shade(tried, to, 0.5) - Shade(levels, from, 0.5)) < MedianShift
            && from.ShareUnder(levels.High) - to.ShareUnder(tried.High) < MoreWhite
            && to.ShareUnder(tried.Low) - from.ShareUnder(levels.Low) < MoreBlack
            && !(Shade(levels, from, Highlights) > Bright && Shade(tried, to, Highlights) < Dark);
    }

    /// <summary>One for each channel, or null where the pictures have different channels.</summary>
    public static Restretch[]? Between(Look look, Picture from, Picture to) =>
        from.Channels.Count != look.Channels.Count || to.Channels.Count != look.Channels.Count ? null
            : [.. look.Channels.Select((own, i) => Between(own.Levels, from.Channels[i], to.Channels[i]))];

    /// <summary>The other picture's levels follow as the user moves those of the first.</summary>
    public Levels Apply(Levels levels)
    {
        return IsNone ? levels : To with { Low = Carry(levels.Low), High = Carry(levels.High) };

        float Carry(float value) => float.Lerp(To.Low, To.High, (value - From.Low) / (From.High - From.Low));
    }

    private static double Shade(Levels levels, Layer layer, double percentile) =>
        levels.Brightness(Curve.Auto, Math.Clamp((layer.Percentile(percentile) - levels.Low) / (levels.High - levels.Low), 0, 1));
}

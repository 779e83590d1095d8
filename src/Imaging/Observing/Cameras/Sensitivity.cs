namespace Faint.Imaging.Cameras;

/// <summary>
/// --exposure. The likelihood of n photons at an exposure e is that of n / e photons with a weight of e, so an exposure needs no
/// place in the operator.
/// </summary>
internal static class Sensitivity
{
    // A map whose highest values lie outside this range is in units of its own, such as ADU or seconds.
    private const double Lowest = 0.1, Highest = 4;

    /// <summary>The map on a scale on which 1 is a normal exposure.</summary>
    public static Frame Relative(Frame map, RunContext context)
    {
        float[] plane = map.ReadPlane(0);
        float[] sorted = [.. plane.Where((value, i) => value > 0 && float.IsFinite(value) && i % ((plane.Length / 100_000) | 1) == 0).Order()];
        if (sorted.Length == 0)
            throw new BadInputException("the exposure map has no positive value; give a flat, or each pixel's exposure");
        if (sorted[sorted.Length * 99 / 100] is > (float)Lowest and < (float)Highest)
            return map;
        float median = sorted[sorted.Length / 2];
        context.Inform($"the exposure map was divided by its median, {median:G4}, so the result is as at that exposure");
        return map.Map((own, _) => Array.ConvertAll(own, value => value / median));
    }

    /// <summary>The count as at an exposure of 1.</summary>
    public static float Count(float count, float exposure, float dark) => (count - dark) / exposure + dark;

    /// <summary>Its weight, on a scene that gives this many photons. Read noise does not fall with the exposure, as photon noise does.</summary>
    public static float Weight(float exposure, float dark, float light) =>
        dark == 0 ? exposure : exposure * exposure * (light + dark) / (exposure * light + dark);
}

namespace Faint.Imaging.Measuring.Points;

/// <summary>A source's measured shape, with the standard error of each part.</summary>
internal sealed class ShapeSample(Source source, Pose pose, Pose error, bool mayBeCosmicRay)
{
    public Source Source => source;

    public Pose Pose => pose;

    public Pose Error => error;

    public bool MayBeCosmicRay => mayBeCosmicRay;

    /// <summary>The same shape, against a table that is wider by this logarithm.</summary>
    public ShapeSample AgainstWider(double by)
    {
        Pose own = pose;
        own[Pose.Width] -= by;
        return new ShapeSample(source, own, error, mayBeCosmicRay);
    }
}

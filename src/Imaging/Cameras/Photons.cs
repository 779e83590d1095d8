namespace Faint.Imaging.Cameras;

/// <summary>
/// The one place where ADU become counts and back. A count is gain · (ADU − offset) + read², whose variance equals its mean as
/// a Poisson count's does.
/// </summary>
public static class Photons
{
    /// <summary>The count that a value in ADU stands for.</summary>
    public static double ToCount(this NoiseModel camera, double value) => camera.Gain * (value - camera.Offset) + camera.DarkCount();

    /// <summary>The mean count of a pixel that no light reaches.</summary>
    public static double DarkCount(this NoiseModel camera) => camera.ReadNoise * camera.ReadNoise;

    /// <summary>The counts of a plane. A value that is not finite becomes NaN.</summary>
    public static float[] ToCounts(this NoiseModel camera, float[] plane) =>
        Array.ConvertAll(plane, value => float.IsFinite(value) ? (float)camera.ToCount(value) : float.NaN);

    /// <summary>The plane, in ADU, that these counts stand for.</summary>
    public static float[] ToValues(this NoiseModel camera, float[] counts) =>
        Array.ConvertAll(counts, count => (float)((count - camera.DarkCount()) / camera.Gain + camera.Offset));
}

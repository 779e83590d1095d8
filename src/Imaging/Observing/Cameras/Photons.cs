using System.Runtime.CompilerServices;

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] ToCounts(this NoiseModel camera, float[] plane)
    {
        var counts = new float[plane.Length];
        for (int i = 0; i < plane.Length; i++)
            counts[i] = float.IsFinite(plane[i]) ? (float)camera.ToCount(plane[i]) : float.NaN;
        return counts;
    }

    /// <summary>The plane, in ADU, that these counts stand for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] ToValues(this NoiseModel camera, float[] counts)
    {
        var plane = new float[counts.Length];
        for (int i = 0; i < plane.Length; i++)
            plane[i] = (float)((counts[i] - camera.DarkCount()) / camera.Gain + camera.Offset);
        return plane;
    }
}

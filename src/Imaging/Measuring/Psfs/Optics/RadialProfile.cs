namespace Faint.Imaging.Psfs;

/// <summary>A round image, as its values at whole radii.</summary>
internal static class RadialProfile
{
    private const int FewestRings = 32;

    public static double At(double[] profile, double r) => r < profile.Length - 1 ? double.Lerp(profile[(int)r], profile[(int)r + 1], r % 1) : 0;

    /// <summary>The mean over a disc whose centre lies at r.</summary>
    public static double MeanInDisc(double[] profile, double r, double radius)
    {
        if (radius < 1e-3)
            return At(profile, r);
        double inner = Math.Max(r - radius, 0), sum = 0, area = 0;
        int rings = Math.Max(FewestRings, (int)(r + radius - inner));
        for (int i = 0; i < rings; i++)
        {
            // The arc of this ring that lies in the disc.
            double ring = double.Lerp(inner, r + radius, (i + 0.5) / rings);
            double arc = ring * (
                ring + r <= radius ? Math.PI : Math.Acos(Math.Clamp((ring * ring + r * r - radius * radius) / (2 * ring * r), -1, 1)));
            sum += arc * At(profile, ring);
            area += arc;
        }

        return sum / area;
    }

    /// <summary>The sum over the whole image.</summary>
    public static double Total(double[] profile) => Math.Tau * profile.Select((value, r) => value * (r == 0 ? 1.0 / 12 : r)).Sum();
}

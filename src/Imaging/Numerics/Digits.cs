using System.Globalization;

namespace Faint.Imaging.Numerics;

/// <summary>For numbers that people read in a report or a history.</summary>
internal static class Digits
{
    public static double Round(double value, int significant) =>
        double.Parse(value.ToString("G" + significant, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}

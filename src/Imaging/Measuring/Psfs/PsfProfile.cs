using System.Globalization;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>PSFs that are given as a formula, sampled at the pixels' centres.</summary>
internal static class PsfProfile
{
    private const double Narrowest = 0.1, Widest = 200;

    public static Kernel Sample(string text)
    {
        string[] parts = text.Split(':', ',');
        double[] numbers = [.. parts.Skip(1).Select(part =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];
        return (parts[0].ToLowerInvariant(), numbers) switch
        {
            ("gaussian", [>= Narrowest and <= Widest and var width]) =>
                Kernel.Sample((int)Math.Ceiling(2.2 * width), (x, y) => Math.Pow(2, -4 * (x * x + y * y) / (width * width))),
            ("gaussian", [>= Narrowest and <= 40 and var width, >= Narrowest and <= 40 and var depth]) => Kernel.Sample(
                (int)Math.Ceiling(1.8 * width),
                (int)Math.Ceiling(1.8 * depth),
                (x, y, z) => Math.Pow(2, -4 * ((x * x + y * y) / (width * width) + z * z / (depth * depth)))),
            ("moffat", [>= Narrowest and <= Widest and var width, > 1 and <= 100 and var beta]) => Moffat(width, beta),
            ("moffat", _) => throw new BadInputException(
                $"--psf cannot be '{text}'; give a width from {Narrowest} to {Widest} pixels and a beta above 1, as in moffat:3.5,2.5"),
            _ => throw new BadInputException(
                $"--psf cannot be '{text}'; give a width from {Narrowest} to {Widest} pixels, as in gaussian:3.5, or two up to 40 for a stack"),
        };
    }

    // Its wings never end, so it is cut where a thousandth of the light is left, or at eight widths.
    private static Kernel Moffat(double width, double beta)
    {
        double core = width / 2 / Math.Sqrt(Math.Pow(2, 1 / beta) - 1);
        double radius = Math.Min(core * Math.Sqrt(Math.Pow(1e-3, 1 / (1 - beta)) - 1), 8 * width);
        return Kernel.Sample((int)Math.Ceiling(radius), (x, y) => Math.Pow(1 + (x * x + y * y) / (core * core), -beta));
    }
}

using System.Globalization;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>PSFs that are given as a formula, sampled at the pixels' centres.</summary>
internal static class PsfProfile
{
    private const double Narrowest = 0.1, Widest = 200, WidestInAStack = 40;

    public static Kernel Sample(string text)
    {
        string[] parts = text.ToLowerInvariant().Split(':', ',');
        Ellipse? width = parts.Length > 1 ? Ellipse.Parse(parts[1]) : null;
        return (parts[0], width, parts.Skip(2).Select(Number).ToArray()) switch
        {
            ("gaussian", not null, []) => Kernel.Sample((int)Math.Ceiling(2.2 * width.Widest), (x, y) => Math.Pow(2, -4 * width.Square(x, y))),
            ("gaussian", { Widest: <= WidestInAStack }, [>= Narrowest and <= WidestInAStack and var depth]) => Kernel.Sample(
                (int)Math.Ceiling(1.8 * width.Widest),
                (int)Math.Ceiling(1.8 * depth),
                (x, y, z) => Math.Pow(2, -4 * (width.Square(x, y) + z * z / (depth * depth)))),
            ("moffat", not null, [> 1 and <= 100 and var beta]) => Moffat(width, beta),
            ("moffat", _, _) => throw new BadInputException(
                $"--psf cannot be '{text}'; give a width from {Narrowest} to {Widest} pixels and a beta above 1 and up to 100, "
                + "as in moffat:3.5,2.5 or moffat:4x3@30,2.5"),
            _ => throw new BadInputException(
                $"--psf cannot be '{text}'; give a width from {Narrowest} to {Widest} pixels, as in gaussian:3.5 or gaussian:4x3@30, "
                + $"or two up to {WidestInAStack} for a stack"),
        };
    }

    // Its wings never end, so it is cut where a thousandth of the light is left, or at eight widths.
    private static Kernel Moffat(Ellipse width, double beta)
    {
        double steepness = 4 * (Math.Pow(2, 1 / beta) - 1);
        double widths = Math.Min(Math.Sqrt((Math.Pow(1e-3, 1 / (1 - beta)) - 1) / steepness), 8);
        return Kernel.Sample((int)Math.Ceiling(widths * width.Widest), (x, y) => Math.Pow(1 + steepness * width.Square(x, y), -beta));
    }

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    /// <summary>The widths along an angle and across it. The angle turns from x towards y, as the pixels are stored.</summary>
    private sealed record Ellipse(double Along, double Across, double Degrees)
    {
        public double Widest => Math.Max(Along, Across);

        public static Ellipse? Parse(string text)
        {
            string[] halves = text.Split('@');
            double[] widths = Array.ConvertAll(halves[0].Split('x'), Number);
            double degrees = halves.Length == 1 ? 0 : halves.Length == 2 && widths.Length == 2 ? Number(halves[1]) : double.NaN;
            return widths.Length <= 2 && Array.TrueForAll(widths, own => own is >= Narrowest and <= PsfProfile.Widest) && double.IsFinite(degrees)
                ? new Ellipse(widths[0], widths[^1], degrees)
                : null;
        }

        /// <summary>The square of an offset, in widths.</summary>
        public double Square(double x, double y)
        {
            var (sin, cos) = double.SinCosPi(Degrees / 180);
            return Math.Pow((x * cos + y * sin) / Along, 2) + Math.Pow((y * cos - x * sin) / Across, 2);
        }
    }
}

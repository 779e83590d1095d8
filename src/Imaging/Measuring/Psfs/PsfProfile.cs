using System.Globalization;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>PSFs that are given as a formula, sampled at the pixels' centres.</summary>
internal static class PsfProfile
{
    private const double Narrowest = 0.1, Widest = 200, WidestInAStack = 40;

    // A Moffat function tends to a Gaussian. Past this beta the two agree to a float's precision, and its formula only loses digits.
    private const double GaussianBeta = 1e7;

    public static Kernel Sample(string text)
    {
        string[] parts = text.ToLowerInvariant().Split(':', ',');
        Ellipse? width = parts.Length > 1 ? Ellipse.Parse(parts[1]) : null;
        double[] further = [.. parts.Skip(2).Select(Number)];
        string example = parts[0] == "moffat" ? "moffat:3.5,2.5 or moffat:4x3@30,2.5" : "gaussian:3.5, gaussian:4x3@30 or, for a stack, gaussian:3,5";
        return (parts[0], width, further) switch
        {
            (not ("gaussian" or "moffat"), _, _) => throw Refusal("give a file, stars, optics or a profile"),
            (_, null, _) => throw Refusal("give a width in pixels, or two and an angle"),
            (_, { Narrowest: < Narrowest } or { Widest: > Widest }, _) => throw Refusal($"give a width from {Narrowest} to {Widest} pixels"),
            ("moffat", _, [> 1 and var beta]) => Moffat(width, Math.Min(beta, GaussianBeta)),
            ("moffat", _, _) => throw Refusal("give one beta above 1 after the width"),
            (_, _, []) => Gaussian(width),
            (_, { Widest: > WidestInAStack }, [_]) => throw Refusal($"with a depth, give a width of at most {WidestInAStack} pixels"),
            (_, _, [>= Narrowest and <= WidestInAStack and var depth]) => Gaussian(width, depth),
            _ => throw Refusal($"give one depth from {Narrowest} to {WidestInAStack} slices after the width, or none"),
        };

        BadInputException Refusal(string cure) => new($"--psf cannot be '{text}'; {cure}, as in {example}");
    }

    private static Kernel Gaussian(Ellipse width) =>
        Kernel.Sample((int)Math.Ceiling(2.2 * width.Widest), (x, y) => Math.Pow(2, -4 * width.Square(x, y)));

    private static Kernel Gaussian(Ellipse width, double depth) => Kernel.Sample(
        (int)Math.Ceiling(1.8 * width.Widest),
        (int)Math.Ceiling(1.8 * depth),
        (x, y, z) => Math.Pow(2, -4 * (width.Square(x, y) + z * z / (depth * depth))));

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

        public double Narrowest => Math.Min(Along, Across);

        public static Ellipse? Parse(string text)
        {
            string[] halves = text.Split('@');
            double[] widths = Array.ConvertAll(halves[0].Split('x'), Number);
            double degrees = halves.Length == 1 ? 0 : halves.Length == 2 && widths.Length == 2 ? Number(halves[1]) : double.NaN;
            return widths.Length <= 2 && Array.TrueForAll(widths, double.IsFinite) && double.IsFinite(degrees)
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

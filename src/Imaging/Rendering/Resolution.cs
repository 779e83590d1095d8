using System.Globalization;
using Faint.Imaging.Numerics;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Rendering;

/// <summary>The result's own PSF, a Gaussian, for the smooth layer and the points alike.</summary>
/// <param name="Fwhm">In the pixels of the planes that are restored; zero for the full resolution.</param>
/// <param name="Depth">The same in slices.</param>
internal sealed record Resolution(double Fwhm, double Depth)
{
    /// <summary>The card that records it.</summary>
    public const string Key = "FNTFWHM";

    // At this width a Gaussian is sampled well enough to look round wherever it lies. Under the second, its centre is no longer true.
    private const double WellSampled = 2, Narrowest = 1.2;

    // A star may be a million times the noise, so its Gaussian is drawn this far.
    private const double PointSigmas = 6, SmoothSigmas = 4;

    /// <summary>The given one, where NaN is the full one, or else what suits the PSF. The context is told of it.</summary>
    public static Resolution Settle(double? given, bool hasPoints, FramePsf psf, int pitch, FilterContext context)
    {
        double fwhm = given is double.NaN ? 0 : given ?? 0;
        if (given is null && hasPoints)
        {
            double width = Enumerable.Range(0, psf.Kernels.Count)
                .Min(channel => psf.Kernels[channel].Depth > 1 ? KernelShapes.Fwhm(psf.Kernels[channel]) : psf.Field(channel).Fwhm);
            context.Resolve("resolution", fwhm = Math.Round(pitch * Math.Min(Math.Max(width / 2, WellSampled), width), 2), "from the PSF");
        }
        else if (given is null)
        {
            context.Resolve("resolution", "full", "default");
        }

        if (psf.Kernels[0] is not { Depth: > 1 } deep)
            return new Resolution(fwhm / pitch, 0);
        double share = fwhm / pitch / Math.Sqrt(KernelShapes.Width(deep, 1, 0, 0) * KernelShapes.Width(deep, 0, 1, 0));
        return new Resolution(fwhm / pitch, share * KernelShapes.Width(deep, 0, 0, 1));
    }

    /// <summary>The frame with this in its header, in place of any earlier one's.</summary>
    public Frame Record(Frame frame, int pitch)
    {
        MetadataEntry[] own = Fwhm > 0 ? [new MetadataEntry(Key, (pitch * Fwhm).ToString(CultureInfo.InvariantCulture))] : [];
        return frame.With(frame.Info with { Metadata = [.. frame.Info.Metadata.Where(entry => entry.Key != Key), .. own] });
    }

    public float[] Smooth(Shape shape, float[] scene)
    {
        if (Fwhm > 0)
            scene = GaussianFilter.Apply(shape, scene, GaussianFilter.Taps(Fwhm / GaussianFilter.FwhmPerSigma, SmoothSigmas), mirrored: true);
        return Depth > 0 ? GaussianFilter.ApplyInDepth(shape, scene, GaussianFilter.Taps(Depth / GaussianFilter.FwhmPerSigma, SmoothSigmas)) : scene;
    }

    /// <summary>Adds a point to a plane, with exactly its flux unless some falls outside.</summary>
    public void Draw(double flux, double x, double y, Shape shape, Span<float> plane)
    {
        var (left, across) = Profile(x, Fwhm);
        var (top, down) = Profile(y, Fwhm);
        for (int row = Math.Max(top, 0); row < Math.Min(top + down.Length, shape.Height); row++)
        {
            for (int column = Math.Max(left, 0); column < Math.Min(left + across.Length, shape.Width); column++)
                plane[row * shape.Width + column] += (float)(flux * down[row - top] * across[column - left]);
        }
    }

    /// <summary>The same for a spot in a tile of a volume.</summary>
    public void Draw(Measuring.Spot spot, Tile tile, float[] volume)
    {
        var (first, shares) = Profile(spot.Z - tile.Z.Start, Depth);
        int length = tile.X.Length * tile.Y.Length;
        for (int z = Math.Max(first, 0); z < Math.Min(first + shares.Length, tile.Z.Length); z++)
            Draw(spot.Flux * shares[z - first], spot.X - tile.X.Start, spot.Y - tile.Y.Start, tile.Shape, volume.AsSpan(z * length, length));
    }

    /// <summary>
    /// Adds the variance of a point's image, from the errors of its flux and of its place, which has two coordinates or three. Under a PSF of
    /// these widths, the place is uncertain by √2 of the PSF's standard deviation over the signal-to-noise ratio.
    /// </summary>
    public void DrawVariance(double flux, double error, double[] place, double[] widths, Shape shape, float[] variance)
    {
        (int At, double Share, double Change)[] across = Axis(0, Fwhm, shape.Width), down = Axis(1, Fwhm, shape.Height);
        foreach (var z in place.Length > 2 ? Axis(2, Depth, shape.Channels) : [(0, 1, 0)])
        {
            foreach (var (y, x) in down.SelectMany(y => across.Select(x => (y, x))))
            {
                double moved = Square(x.Change * y.Share * z.Share) + Square(x.Share * y.Change * z.Share) + Square(x.Share * y.Share * z.Change);
                double dimmed = Square(error * x.Share * y.Share * z.Share);
                variance[(z.At * shape.Height + y.At) * shape.Width + x.At] += (float)(dimmed + flux * flux * moved);
            }
        }

        (int At, double Share, double Change)[] Axis(int axis, double fwhm, int length)
        {
            double half = Math.Sqrt(0.5) * widths[axis] / GaussianFilter.FwhmPerSigma * error / Math.Max(flux, error);
            var (own, before, after) = (Profile(place[axis], fwhm), Profile(place[axis] - half, fwhm), Profile(place[axis] + half, fwhm));
            return [.. Enumerable.Range(before.First, after.First + after.Shares.Length - before.First).Where(at => (uint)at < length)
                .Select(at => (at, At(own, at), At(after, at) - At(before, at)))];
        }

        static double At((int First, double[] Shares) profile, int at) => profile.Shares.ElementAtOrDefault(at - profile.First);

        static double Square(double value) => value * value;
    }

    // At its narrowest a point shares its light between the two nearest pixels.
    private static (int First, double[] Shares) Profile(double centre, double fwhm)
    {
        int below = (int)Math.Floor(centre);
        if (fwhm < Narrowest)
            return (below, [1 - (centre - below), centre - below]);
        double sigma = fwhm / GaussianFilter.FwhmPerSigma;
        int reach = (int)(PointSigmas * sigma);
        double[] shares = [.. Enumerable.Range(below - reach, 2 * reach + 2).Select(at => Math.Exp(-Math.Pow((at - centre) / sigma, 2) / 2))];
        double sum = shares.Sum();
        return (below - reach, Array.ConvertAll(shares, share => share / sum));
    }
}

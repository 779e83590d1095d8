using System.Numerics.Tensors;
using Faint.Bregman.Operators;
using Faint.Imaging.Psfs;

namespace Faint.Imaging.Modelling;

/// <summary>
/// A PSF that reaches across the stack, as the sum of a small core and a haze. The haze is smooth within a slice, so it can be worked
/// out on bins of pixels.
/// </summary>
/// <param name="Core">The part near the focus.</param>
/// <param name="CoreShare">Its share of the light.</param>
/// <param name="Bin">The side of a bin.</param>
/// <param name="Binned">The whole PSF, from bin to bin.</param>
/// <param name="BinnedHaze">The same for the haze.</param>
internal sealed record SplitPsf(Kernel Core, float CoreShare, int Bin, Kernel Binned, Kernel BinnedHaze)
{
    // The core reaches at least so many pixels, bins and widths of the PSF, and fades over its outer half.
    private const int LeastRadius = 24, BinsInRadius = 4, WidthsInRadius = 5;

    // A stack that would be more bins wide gets bins of twice the side.
    private const int FineBin = 4, MostFineBins = 160;

    // A PSF that has less of its light further out stays whole.
    private const double LeastHaze = 0.02;

    // So does one whose grid has fewer values than this.
    private const double SmallGrid = 4e6;

    /// <summary>Null where the PSF is better left whole.</summary>
    public static SplitPsf? Of(Kernel psf, Shape stack)
    {
        int bin = Math.Max(stack.Width, stack.Height) > FineBin * MostFineBins ? 2 * FineBin : FineBin;
        int radius = Math.Max(Math.Max(LeastRadius, BinsInRadius * bin), (int)(WidthsInRadius * KernelShapes.Fwhm(psf)));
        double grid = (double)(stack.Width + psf.Width) * (stack.Height + psf.Height) * (stack.Channels + psf.Depth);
        if (grid < SmallGrid || psf.Reach(1 - LeastHaze) < 1.5 * radius)
            return null;
        int reach = SharpDepth(psf, radius);
        bool fadesInDepth = reach < Math.Max(psf.CentreZ, psf.Depth - 1 - psf.CentreZ);
        double share = 0;
        Kernel core = Kernel.Sample(radius, reach, (dx, dy, dz) =>
        {
            double value = psf[dx, dy, dz] * InCore(dx, dy, dz);
            share += value;
            return value;
        });
        Kernel haze = KernelBins.Of(psf, bin, share: (dx, dy, dz) => 1 - InCore(dx, dy, dz));
        return new SplitPsf(core, (float)share, bin, KernelBins.Of(psf, bin), haze);

        double InCore(int dx, int dy, int dz) => Math.Abs(dx) > radius || Math.Abs(dy) > radius || Math.Abs(dz) > reach ? 0
            : Fade(Math.Sqrt(dx * dx + dy * dy) / radius) * (fadesInDepth ? Fade(Math.Abs(dz) / (reach + 1.0)) : 1);
    }

    private static double Fade(double share) => share <= 0.5 ? 1 : share >= 1 ? 0 : Math.Pow(Math.Sin(Math.PI * share), 2);

    // Twice the distance to the last slice whose light is narrower than the core.
    private static int SharpDepth(Kernel psf, int radius)
    {
        int length = psf.Width * psf.Height, furthest = 1;
        for (int z = 0; z < psf.Depth; z++)
        {
            ReadOnlySpan<float> slice = psf.Values.Slice(z * length, length);
            double sum = TensorPrimitives.Sum(slice);
            if (sum * psf.Depth > LeastHaze && sum * sum < 2 * radius * radius * TensorPrimitives.SumOfSquares(slice))
                furthest = Math.Max(furthest, Math.Abs(z - psf.CentreZ));
        }

        return Math.Min(2 * furthest, Math.Max(psf.CentreZ, psf.Depth - 1 - psf.CentreZ));
    }
}

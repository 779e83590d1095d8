using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>A PSF from bin to bin. The light of an evenly lit bin falls into the bins on both sides of each offset, in proportion.</summary>
internal static class KernelBins
{
    /// <summary>For bins of so many pixels across and slices deep, and of this share of the PSF at each offset.</summary>
    public static Kernel Of(Kernel psf, int across, int deep = 1, Func<int, int, int, double>? share = null)
    {
        Axis x = new(psf.Width, psf.CentreX, across), y = new(psf.Height, psf.CentreY, across), z = new(psf.Depth, psf.CentreZ, deep);
        float[] values = new float[x.Bins * y.Bins * z.Bins], line = new float[x.Bins];
        ReadOnlySpan<float> fine = psf.Values;
        for (int number = 0; number < psf.Height * psf.Depth; number++)
        {
            var (slice, row) = Math.DivRem(number, psf.Height);
            Array.Clear(line);
            for (int column = 0; column < psf.Width; column++)
            {
                float light =
                    fine[number * psf.Width + column] * (float)(share?.Invoke(column - psf.CentreX, row - psf.CentreY, slice - psf.CentreZ) ?? 1);
                var (bin, part) = x.Place(column);
                line[bin] += light * (1 - part);
                line[Math.Min(bin + 1, x.Bins - 1)] += light * part;
            }

            foreach (var (layer, ofLayer) in z.Shares(slice))
            {
                foreach (var (bin, ofBin) in y.Shares(row))
                {
                    Span<float> to = values.AsSpan((layer * y.Bins + bin) * x.Bins, x.Bins);
                    System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(line, ofLayer * ofBin, to, to);
                }
            }
        }

        return new Kernel(values, x.Bins, y.Bins, x.Middle, y.Middle, z.Middle);
    }

    private readonly record struct Axis(int Length, int Centre, int Size)
    {
        public int Middle { get; } = (Centre + Size - 1) / Size;

        public int Bins { get; } = (Centre + Size - 1) / Size + (Length - 1 - Centre + Size - 1) / Size + 1;

        public (int Bin, float Part) Place(int at) =>
            Math.DivRem(at - Centre + Middle * Size, Size) is var (bin, rest) ? (bin, (float)rest / Size) : default;

        public (int Bin, float Share)[] Shares(int at) => Place(at) is var (bin, part) && part > 0 ? [(bin, 1 - part), (bin + 1, part)] : [(bin, 1)];
    }
}

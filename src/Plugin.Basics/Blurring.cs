using System.Collections;
using Faint.Bregman;
using Faint.Bregman.Operators;
using Faint.Imaging.Observing;

namespace Faint.Basics;

/// <summary>Blurs each plane or volume whole, since tiles would round differently and so change the noise of a seed.</summary>
/// <param name="kernels">One for each channel.</param>
/// <param name="boundary">What lies past the edge.</param>
/// <param name="context">Gives the threads and the memory.</param>
internal sealed class Blurring(IReadOnlyList<Kernel> kernels, Boundary boundary, RunContext context)
{
    // The most that a blur adds on the two sides of an open axis together, and that it rounds a row of its grid up by.
    private const int Margins = 32, MarginsInDepth = 6, Lanes = 32;

    public Frame Apply(Frame input)
    {
        FrameInfo info = input.Info;
        PlaneGroups groups = kernels[0].Depth > 1 ? PlaneGroups.Volumes(info) : PlaneGroups.Apart(info);
        Shape shape = groups.Shape;
        context.Require(Bytes(shape, info.Channels), $"blurring {shape.Width} x {shape.Height}{(shape.Channels > 1 ? $" x {shape.Channels}" : "")}");
        return groups.Map(info, group =>
        {
            float[] values = groups.Join(group, (plane, _) => input.ReadPlane(plane));
            Blur(values, shape, kernels[group.Planes[0] % kernels.Count]);
            Reclaim(shape);
            return values;
        });
    }

    // No shorter than the FFT's length, which has no prime factor above 5.
    private static double GridLength(int least)
    {
        IEnumerable<double> odd = from threes in Enumerable.Range(0, 8)
                                  from fives in Enumerable.Range(0, 6)
                                  select Math.Pow(3, threes) * Math.Pow(5, fives);
        return odd.Min(factor => factor * Math.Pow(2, Math.Max(Math.Ceiling(Math.Log2(least / factor)), 0)));
    }

    // The values, their mask and the scene; a layer of the grid and its half-way transform; and the spectra of the PSF and of a volume.
    // The volumes of the other channels wait to be read.
    private double Bytes(Shape shape, int channels)
    {
        int depth = kernels.Max(kernel => kernel.Depth);
        double layer = (GridLength(shape.Width + Margins + kernels.Max(kernel => kernel.Width)) + Lanes)
            * (GridLength(shape.Height + Margins + kernels.Max(kernel => kernel.Height)) + Lanes);
        double layers = depth == 1 ? 3 : 2 + 2 * GridLength(shape.Channels + MarginsInDepth + depth);
        double values = (double)shape.Width * shape.Height * shape.Channels;
        double scene = (shape.Width + (double)Margins) * (shape.Height + Margins) * (depth == 1 ? 1 : shape.Channels + MarginsInDepth);

        // Filling missing pixels takes a copy, and two pyramids of a third each.
        const double Filling = 5 / 3.0;
        return sizeof(float) * (values * ((depth == 1 ? 1 : channels) + 1 / 32.0) + Math.Max(scene + layers * layer, Filling * values));
    }

    private void Blur(float[] values, Shape shape, Kernel kernel)
    {
        var missing = new BitArray(values.Length);
        for (int i = 0; i < values.Length; i++)
            missing[i] = !float.IsFinite(values[i]);
        Holes.Fill(shape, values).CopyTo(values, 0);
        Reclaim(shape);
        var blur = new Blur(kernel, shape, boundary, new Workers(context.Threads, context.Cancellation));
        blur.Apply(blur.Extend(values), values);
        for (int i = 0; i < values.Length; i++)
            values[i] = missing[i] ? float.NaN : values[i];
    }

    // Left to itself, the collector would let the arrays of one stage lie beside those of the next.
    private void Reclaim(Shape shape)
    {
        if (shape.Length > context.Memory / 1000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}

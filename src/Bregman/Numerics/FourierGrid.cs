using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>A real periodic image that is filtered in place. It holds its own scratch space, so it serves one caller.</summary>
internal sealed unsafe class FourierGrid
{
    private readonly Fft alongX, alongY;
    private readonly Workers workers;
    private readonly int stride, rowBlocks;
    private readonly float[] pixels, halfRe, halfIm;
    private readonly ComplexLanes[][] scratch;

    public FourierGrid(int width, int height, Workers workers)
    {
        (Width, Height, alongX, alongY) = (width, height, new Fft(width), new Fft(height));
        this.workers = workers.For(width * height);
        stride = (width + 2 * Lanes - 1) / (2 * Lanes) * 2 * Lanes;
        rowBlocks = height / 2 / Lanes + 1;
        pixels = new float[checked(stride * height)];
        halfRe = new float[stride * rowBlocks * Lanes];
        halfIm = new float[halfRe.Length];
        scratch = [.. Enumerable.Range(0, 2 * this.workers.Count).Select(_ => new ComplexLanes[Math.Max(stride, height)])];
    }

    public int Width { get; }

    public int Height { get; }

    private static int Lanes => Vector<float>.Count;

    public Span<float> Row(int y) => pixels.AsSpan(y * stride, Width);

    public void Clear() => Array.Clear(pixels);

    public void EachRow(int rows, Action<int> body) => workers.Split(rows, (_, first, last) =>
    {
        for (int row = first; row < last; row++)
            body(row);
    });

    /// <summary>The spectrum of the image, in the order that <see cref="Filter"/> takes.</summary>
    public ComplexLanes[] Spectrum(ComplexLanes[]? into = null)
    {
        ComplexLanes[] spectrum = into ?? new ComplexLanes[rowBlocks * Width];
        workers.Split(stride / (2 * Lanes), ForwardColumns);
        workers.Split(rowBlocks, (thread, first, last) =>
        {
            var (data, spare) = (scratch[2 * thread], scratch[2 * thread + 1]);
            for (int block = first; block < last; block++)
            {
                ForwardRows(block, ref data, ref spare);
                data.AsSpan(0, Width).CopyTo(spectrum.AsSpan(block * Width));
            }
        });
        return spectrum;
    }

    /// <summary>The squared frequency of each value of a spectrum, as a second difference sees it.</summary>
    public Vector<float>[] SquaredFrequencies() => [.. Enumerable.Range(0, rowBlocks * Width).Select(i => new Vector<float>(
        [.. Enumerable.Range(i / Width * Lanes, Lanes).Select(row => SquaredFrequency(row, Height) + SquaredFrequency(i % Width, Width))]))];

    public static float SquaredFrequency(int index, int length) => 2 - 2 * MathF.Cos(MathF.Tau * index / length);

    /// <summary>Makes the image the one that has this spectrum.</summary>
    public void Invert(ComplexLanes[] spectrum)
    {
        workers.Split(rowBlocks, (thread, first, last) =>
        {
            var (data, spare) = (scratch[2 * thread], scratch[2 * thread + 1]);
            for (int block = first; block < last; block++)
            {
                for (int x = 0; x < Width; x++)
                    data[x] = spectrum[block * Width + x].Conjugate * (1f / Width / Height);
                InverseRows(block, ref data, ref spare);
            }
        });
        workers.Split(stride / (2 * Lanes), InverseColumns);
    }

    /// <summary>Multiplies the image's spectrum by a transfer function.</summary>
    public void Filter(ComplexLanes[] transfer, Transfer how)
    {
        workers.Split(stride / (2 * Lanes), ForwardColumns);
        workers.Split(rowBlocks, (thread, first, last) => FilterRows(thread, first, last, transfer, how));
        workers.Split(stride / (2 * Lanes), InverseColumns);
    }

    // Two real columns go in as one complex signal, and its symmetry parts them again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForwardColumns(int thread, int first, int last)
    {
        var (data, spare) = (scratch[2 * thread], scratch[2 * thread + 1]);
        for (int x = first * 2 * Lanes; x < last * 2 * Lanes; x += 2 * Lanes)
        {
            for (int y = 0; y < Height; y++)
                data[y] = new(new(pixels, y * stride + x), new(pixels, y * stride + x + Lanes));
            alongY.Forward(ref data, ref spare);
            for (int k = 0; k <= Height / 2; k++)
            {
                ComplexLanes mirror = data[k == 0 ? 0 : Height - k].Conjugate;
                ComplexLanes left = (data[k] + mirror) * 0.5f, right = (data[k] - mirror).TimesMinusI * 0.5f;
                left.Re.CopyTo(halfRe, k * stride + x);
                left.Im.CopyTo(halfIm, k * stride + x);
                right.Re.CopyTo(halfRe, k * stride + x + Lanes);
                right.Im.CopyTo(halfIm, k * stride + x + Lanes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForwardRows(int block, ref ComplexLanes[] data, ref ComplexLanes[] spare)
    {
        Turn(block, data, back: false);
        alongX.Forward(ref data, ref spare);
    }

    // The inverse transform is the forward one between two conjugations; InverseColumns leaves out the pair that cancels.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterRows(int thread, int first, int last, ComplexLanes[] transfer, Transfer how)
    {
        var (data, spare) = (scratch[2 * thread], scratch[2 * thread + 1]);
        float scale = 1f / Width / Height;
        for (int block = first; block < last; block++)
        {
            ForwardRows(block, ref data, ref spare);
            for (int x = 0; x < Width; x++)
                data[x] = how.Apply(data[x], transfer[block * Width + x]).Conjugate * scale;
            InverseRows(block, ref data, ref spare);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InverseRows(int block, ref ComplexLanes[] data, ref ComplexLanes[] spare)
    {
        alongX.Forward(ref data, ref spare);
        data.AsSpan(Width..stride).Clear();
        Turn(block, data, back: true);
    }

    // Between a block of rows, and the signal that has one of them in each lane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(int block, ComplexLanes[] data, bool back)
    {
        fixed (ComplexLanes* signal = data)
        fixed (float* re = &halfRe[block * Lanes * stride], im = &halfIm[block * Lanes * stride])
        {
            for (int x = 0; x < stride; x += Lanes)
            {
                var flat = (float*)(signal + x);
                Squares.Transpose(back ? flat : re + x, back ? 2 * Lanes : stride, back ? re + x : flat, back ? stride : 2 * Lanes);
                flat += Lanes;
                Squares.Transpose(back ? flat : im + x, back ? 2 * Lanes : stride, back ? im + x : flat, back ? stride : 2 * Lanes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InverseColumns(int thread, int first, int last)
    {
        var (data, spare) = (scratch[2 * thread], scratch[2 * thread + 1]);
        for (int x = first * 2 * Lanes; x < last * 2 * Lanes; x += 2 * Lanes)
        {
            for (int k = 0; k <= Height / 2; k++)
            {
                int at = k * stride + x;
                ComplexLanes left = new(new(halfRe, at), new(halfIm, at));
                ComplexLanes right = new(new(halfRe, at + Lanes), new(halfIm, at + Lanes));
                data[k == 0 ? 0 : Height - k] = left.Conjugate - right.Conjugate.TimesMinusI;
                data[k] = left - right.TimesMinusI;
            }

            alongY.Forward(ref data, ref spare);
            for (int y = 0; y < Height; y++)
            {
                data[y].Re.CopyTo(pixels, y * stride + x);
                data[y].Im.CopyTo(pixels, y * stride + x + Lanes);
            }
        }

        // Rounding noise in the columns past the edge would otherwise feed on itself.
        if (last * 2 * Lanes == stride)
        {
            for (int y = 0; y < Height; y++)
                pixels.AsSpan(y * stride + Width, stride - Width).Clear();
        }
    }
}

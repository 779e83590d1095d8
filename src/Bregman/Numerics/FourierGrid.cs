using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Faint.Bregman.Numerics;

/// <summary>A real periodic image that is filtered in place. It holds its own scratch space, so it serves one caller.</summary>
internal sealed unsafe class FourierGrid
{
    // A strip is two vectors wide. Several are fetched together, since a short read from each row waits on memory.
    private const int StripsAtOnce = 4;
    private readonly Fft alongX, alongY;
    private readonly Workers workers;
    private readonly int stride, rowBlocks, signalLength;
    private readonly float[] pixels, squaresAlongX;

    // The columns' spectra in squares of Lanes × Lanes, so that a block of rows lies in one piece.
    private readonly ComplexLanes[] half;
    private readonly ComplexLanes[][] scratch;

    public FourierGrid(int width, int height, Workers workers)
    {
        (Width, Height, alongX, alongY) = (width, height, new Fft(width), new Fft(height));
        this.workers = workers.For(width * height);
        stride = (width + 2 * Lanes - 1) / (2 * Lanes) * 2 * Lanes;
        (rowBlocks, signalLength) = (height / 2 / Lanes + 1, Math.Max(stride, height) + 1);
        (pixels, half) = (new float[checked(stride * height)], new ComplexLanes[stride * rowBlocks]);
        squaresAlongX = [.. Enumerable.Range(0, width).Select(x => SquaredFrequency(x, width))];
        scratch = [.. Enumerable.Range(0, this.workers.Count).Select(_ => new ComplexLanes[(StripsAtOnce + 1) * signalLength + 1])];
    }

    // Works on a block of rows or a run of strips, with room for StripsAtOnce + 1 signals.
    private delegate void Pass(int first, int last, ComplexLanes* signals);

    public int Width { get; }

    public int Height { get; }

    private static int Lanes => Vector<float>.Count;

    private int Strips => stride / (2 * Lanes);

    public static float SquaredFrequency(int index, int length) => 2 - 2 * MathF.Cos(MathF.Tau * index / length);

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
        Split(Strips, ForwardColumns);
        Split(rowBlocks, (first, last, signals) =>
        {
            for (int block = first; block < last; block++)
                new Span<ComplexLanes>(ForwardRows(block, signals), Width).CopyTo(spectrum.AsSpan(block * Width));
        });
        return spectrum;
    }

    /// <summary>Adds the image's spectrum, times a transfer function, to a sum.</summary>
    public void AddSpectrum(ComplexLanes[] transfer, ComplexLanes[] sum)
    {
        Split(Strips, ForwardColumns);
        Split(rowBlocks, (first, last, signals) => AddRows(first, last, signals, transfer, sum));
    }

    /// <summary>The squared frequency of each value of a spectrum, as a second difference sees it.</summary>
    public Vector<float>[] SquaredFrequencies() => [.. Enumerable.Range(0, rowBlocks).Select(SquaresAlongY)
        .SelectMany(rows => squaresAlongX.Select(square => rows + new Vector<float>(square)))];

    /// <summary>Makes the image the one that has this spectrum, times the conjugate of a transfer function if one is given.</summary>
    public void Invert(ComplexLanes[] spectrum, ComplexLanes[]? adjointOf = null)
    {
        Split(rowBlocks, (first, last, signals) => InvertRows(first, last, signals, spectrum, adjointOf));
        Split(Strips, InverseColumns);
    }

    /// <summary>Multiplies the image's spectrum by a transfer function.</summary>
    public void Filter(ComplexLanes[] transfer, Transfer how)
    {
        Split(Strips, ForwardColumns);
        Split(rowBlocks, (first, last, signals) => FilterRows(first, last, signals, transfer, how));
        Split(Strips, InverseColumns);
    }

    // The signals start on a cache line, so that no vector of theirs straddles two.
    private void Split(int count, Pass pass) => workers.Split(count, (thread, first, last) =>
    {
        fixed (ComplexLanes* room = scratch[thread])
            pass(first, last, (ComplexLanes*)(((nint)room + sizeof(ComplexLanes) - 1) & -sizeof(ComplexLanes)));
    });

    private Vector<float> SquaresAlongY(int block) => new([.. Enumerable.Range(block * Lanes, Lanes).Select(row => SquaredFrequency(row, Height))]);

    // Where frequency k of the vector of columns from x on lies.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Place(int k, int x) => (int)((uint)k / (uint)Lanes) * stride + x + (k & (Lanes - 1));

    // Two real columns go in as one complex signal, and its symmetry parts them again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ForwardColumns(int first, int last, ComplexLanes* signals)
    {
        for (int start = first; start < last; start += StripsAtOnce)
        {
            int count = Math.Min(StripsAtOnce, last - start);
            for (int y = 0; y < Height; y++)
            {
                Span<ComplexLanes> row = StripsOf(y, start, count);
                for (int strip = 0; strip < row.Length; strip++)
                    signals[strip * signalLength + y] = row[strip];
            }

            for (int strip = 0; strip < count; strip++)
            {
                ComplexLanes* data = alongY.Forward(signals + strip * signalLength, signals + StripsAtOnce * signalLength);
                for (int k = 0, x = (start + strip) * 2 * Lanes; k <= Height / 2; k++)
                {
                    ComplexLanes mirror = data[k == 0 ? 0 : Height - k].Conjugate;
                    half[Place(k, x)] = (data[k] + mirror) * 0.5f;
                    half[Place(k, x + Lanes)] = (data[k] - mirror).TimesMinusI * 0.5f;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InverseColumns(int first, int last, ComplexLanes* signals)
    {
        ComplexLanes* spare = signals + StripsAtOnce * signalLength;
        for (int start = first; start < last; start += StripsAtOnce)
        {
            int count = Math.Min(StripsAtOnce, last - start);
            for (int strip = 0; strip < count; strip++)
            {
                // Each strip's result has to end in its own signal.
                ComplexLanes* own = signals + strip * signalLength, data = alongY.EndsInSpare ? spare : own;
                for (int k = 0, x = (start + strip) * 2 * Lanes; k <= Height / 2; k++)
                {
                    ComplexLanes left = half[Place(k, x)], right = half[Place(k, x + Lanes)];
                    data[k == 0 ? 0 : Height - k] = left.Conjugate - right.Conjugate.TimesMinusI;
                    data[k] = left - right.TimesMinusI;
                }

                alongY.Forward(data, alongY.EndsInSpare ? own : spare);
            }

            for (int y = 0; y < Height; y++)
            {
                Span<ComplexLanes> row = StripsOf(y, start, count);
                for (int strip = 0; strip < row.Length; strip++)
                    row[strip] = signals[strip * signalLength + y];
            }
        }

        // Rounding noise in the columns past the edge would otherwise feed on itself.
        for (int y = 0; last == Strips && y < Height; y++)
            pixels.AsSpan(y * stride + Width, stride - Width).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<ComplexLanes> StripsOf(int y, int first, int count) =>
        MemoryMarshal.Cast<float, ComplexLanes>(pixels.AsSpan(y * stride + first * 2 * Lanes, count * 2 * Lanes));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(int first, int last, ComplexLanes* signals, ComplexLanes[] transfer, ComplexLanes[] sum)
    {
        for (int block = first; block < last; block++)
        {
            ComplexLanes* data = ForwardRows(block, signals);
            for (int x = 0, at = block * Width; x < Width; x++, at++)
                sum[at] += data[x] * transfer[at];
        }
    }

    // The inverse transform is the forward one between two conjugations; InverseColumns leaves out the pair that cancels.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InvertRows(int first, int last, ComplexLanes* signals, ComplexLanes[] spectrum, ComplexLanes[]? adjointOf)
    {
        float scale = 1f / Width / Height;
        for (int block = first; block < last; block++)
        {
            for (int x = 0, at = block * Width; x < Width; x++, at++)
                signals[x] = (adjointOf is null ? spectrum[at].Conjugate : spectrum[at].Conjugate * adjointOf[at]) * scale;
            InverseRows(block, signals);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterRows(int first, int last, ComplexLanes* signals, ComplexLanes[] transfer, Transfer how)
    {
        float scale = 1f / Width / Height;
        for (int block = first; block < last; block++)
        {
            ComplexLanes* data = ForwardRows(block, signals);
            Vector<float> rows = how.Knee > 0 ? SquaresAlongY(block) : default;
            for (int x = 0, at = block * Width; x < Width; x++, at++)
            {
                signals[x] = (how.Knee > 0 ? how.Apply(data[x], transfer[at], rows + new Vector<float>(squaresAlongX[x]))
                    : how.Apply(data[x], transfer[at])).Conjugate * scale;
            }

            InverseRows(block, signals);
        }
    }

    private ComplexLanes* ForwardRows(int block, ComplexLanes* signals)
    {
        fixed (ComplexLanes* squares = &half[block * stride])
            Turn(squares, signals);
        return alongX.Forward(signals, signals + signalLength);
    }

    private void InverseRows(int block, ComplexLanes* signals)
    {
        ComplexLanes* data = alongX.Forward(signals, signals + signalLength);
        new Span<ComplexLanes>(data + Width, stride - Width).Clear();
        fixed (ComplexLanes* squares = &half[block * stride])
            Turn(data, squares);
    }

    // Between a block of rows, and the signal that has one of them in each lane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(ComplexLanes* from, ComplexLanes* to)
    {
        for (int x = 0; x < stride; x += Lanes)
        {
            Squares.Transpose((float*)(from + x), 2 * Lanes, (float*)(to + x), 2 * Lanes);
            Squares.Transpose((float*)(from + x) + Lanes, 2 * Lanes, (float*)(to + x) + Lanes, 2 * Lanes);
        }
    }
}

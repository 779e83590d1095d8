using System.Numerics;
using System.Runtime.CompilerServices;

namespace Faint.Bregman.Numerics;

/// <summary>A real periodic volume, whose layers pass one at a time through a grid.</summary>
internal sealed unsafe class FourierStack(FourierGrid grid, int depth, Workers workers)
{
    private readonly Fft alongZ = new(depth);
    private readonly ComplexLanes[][] layers = new ComplexLanes[depth][];
    private readonly float[] squaresInDepth = [.. Enumerable.Range(0, depth).Select(k => FourierGrid.SquaredFrequency(k, depth))];
    private Vector<float>[]? squaresAcross;

    /// <summary>The spectrum of the volume that <paramref name="load"/> puts into the grid, layer by layer.</summary>
    public ComplexLanes[][] Spectrum(Action<int> load)
    {
        Transform(load, null, default);
        ComplexLanes[][] spectrum = [.. layers];
        Array.Clear(layers);
        return spectrum;
    }

    /// <summary>Multiplies a volume's spectrum by a transfer function.</summary>
    public void Filter(ComplexLanes[][] transfer, Transfer how, Action<int> load, Action<int> unload)
    {
        squaresAcross ??= how.Knee > 0 ? grid.SquaredFrequencies() : null;
        Transform(load, transfer, how);
        for (int layer = 0; layer < depth; layer++)
        {
            grid.Invert(layers[layer]);
            unload(layer);
        }
    }

    private void Transform(Action<int> load, ComplexLanes[][]? transfer, Transfer how)
    {
        for (int layer = 0; layer < depth; layer++)
        {
            load(layer);
            layers[layer] = grid.Spectrum(layers[layer]);
        }

        workers.Split(layers[0].Length, (_, first, last) => AlongZ(first, last, transfer, how));
    }

    // Forwards and, with a transfer function, through it and back.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AlongZ(int first, int last, ComplexLanes[][]? transfer, Transfer how)
    {
        fixed (ComplexLanes* signal = new ComplexLanes[2 * depth])
        {
            for (int i = first; i < last; i++)
            {
                for (int k = 0; k < depth; k++)
                    signal[k] = layers[k][i];
                ComplexLanes* data = alongZ.Forward(signal, signal + depth);
                if (transfer is not null)
                {
                    for (int k = 0; k < depth; k++)
                    {
                        signal[k] = (how.Knee > 0 ? how.Apply(data[k], transfer[k][i], squaresAcross![i] + new Vector<float>(squaresInDepth[k]))
                            : how.Apply(data[k], transfer[k][i])).Conjugate * (1f / depth);
                    }

                    data = alongZ.Forward(signal, signal + depth);
                }

                for (int k = 0; k < depth; k++)
                    layers[k][i] = transfer is null ? data[k] : data[k].Conjugate;
            }
        }
    }
}

using Faint.Bregman.Networks;

namespace Faint.Bregman.Torch.Training;

/// <summary>
/// Ties a network's weights so that it treats an image alike after a quarter turn. Features come in fours, one for each direction, so
/// a patch teaches as much as all its turns would. The model is still an ordinary U-Net. Tying mirror images too measured worse.
/// </summary>
internal static class Symmetry
{
    private const int Turns = 4;

    /// <summary>For each value of each tensor, the first of the values that it is tied to.</summary>
    public static Dictionary<string, long[]> Ties(Architecture network)
    {
        Dictionary<string, long[]> ties = [];
        foreach (Layer layer in network.Layers())
        {
            bool givesPixels = layer.Kind == LayerKind.Tail && network.Penalty == Penalty.None;
            int[] inputs = layer.Kind == LayerKind.Head ? Squares(layer.Inputs, network.Cell) : Features(layer.Inputs);
            int[] outputs = givesPixels ? Squares(layer.Outputs, network.Cell) : Features(layer.Outputs);
            int[] taps = Squares(layer.Size * layer.Size, layer.Size);
            ties[layer.WeightName] = layer.Kind == LayerKind.Up ? Firsts(inputs, outputs, taps) : Firsts(outputs, inputs, taps);
            ties[layer.BiasName] = Firsts(outputs);
        }

        return ties;
    }

    // Each axis says where a turn takes each of its indices.
    private static long[] Firsts(params int[][] axes)
    {
        int[] turned = axes.Aggregate((outer, inner) => [.. outer.SelectMany(first => inner.Select(index => first * inner.Length + index))]);
        return [.. turned.Select((next, i) => (long)Math.Min(Math.Min(i, next), Math.Min(turned[next], turned[turned[next]])))];
    }

    // Squares of pixels, one after another. What is left over, here and below, has no direction.
    private static int[] Squares(int count, int side) => [.. Enumerable.Range(0, count).Select(i =>
        i < count - count % (side * side) ? i - i % (side * side) + i % side * side + side - 1 - i / side % side : i)];

    private static int[] Features(int count) =>
        [.. Enumerable.Range(0, count).Select(i => i < count - count % Turns ? i - i % Turns + (i + 1) % Turns : i)];
}

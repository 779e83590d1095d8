namespace Faint.Bregman.Networks;

/// <summary>The two ways in which layers are chained into a U-Net.</summary>
internal static class Layouts
{
    public static List<Layer> Slim(Architecture network)
    {
        IReadOnlyList<int> widths = network.Widths;
        List<Layer> layers = [new("head", LayerKind.Head, Views.Inputs(network), widths[0], 0)];
        var skips = new Stack<int>();
        for (int scale = 0; scale < widths.Count - 1; scale++)
        {
            AddBlocks($"encode{scale}");
            skips.Push(layers.Count - 1);
            layers.Add(new($"down{scale}", LayerKind.Down, widths[scale], widths[scale + 1], scale + 1));
        }

        AddBlocks("body");
        for (int scale = widths.Count - 2; scale >= 0; scale--)
        {
            layers.Add(new($"up{scale}", LayerKind.Up, widths[scale + 1], widths[scale], scale) { Skips = [skips.Pop()] });
            AddBlocks($"decode{scale}");
        }

        layers.Add(new("tail", LayerKind.Tail, widths[0], network.Outputs, 0));
        return layers;

        void AddBlocks(string name)
        {
            for (int block = 0; block < network.Blocks; block++)
                AddBlock(layers, $"{name}.{block}.0", $"{name}.{block}.1", Activation.Hyperbola);
        }
    }

    /// <summary>With the names that the authors' checkpoint has. A scale's first layer is added to its last.</summary>
    public static List<Layer> DruNet(Architecture network)
    {
        IReadOnlyList<int> widths = network.Widths;
        List<Layer> layers = [new("m_head", LayerKind.Head, Views.Inputs(network), widths[0], 0)];
        var skips = new Stack<int>([0]);
        for (int scale = 1; scale < widths.Count; scale++)
        {
            AddBlocks($"m_down{scale}", 0);
            skips.Push(layers.Count);
            layers.Add(new($"m_down{scale}.{network.Blocks}", LayerKind.Down, widths[scale - 1], widths[scale], scale));
        }

        // PyTorch does not number a sequence of one.
        AddBlocks("m_body", network.Blocks == 1 ? null : 0);
        for (int scale = widths.Count - 1; ; scale--)
        {
            layers[^1] = layers[^1] with { Skips = [.. layers[^1].Skips, skips.Pop()] };
            if (scale == 0)
                return [.. layers, new("m_tail", LayerKind.Inner, widths[0], network.Outputs, 0)];
            layers.Add(new($"m_up{scale}.0", LayerKind.Up, widths[scale], widths[scale - 1], scale - 1));
            AddBlocks($"m_up{scale}", 1);
        }

        void AddBlocks(string name, int? first)
        {
            for (int block = 0; block < network.Blocks; block++)
            {
                string prefix = first is null ? name : $"{name}.{first + block}";
                AddBlock(layers, prefix + ".res.0", prefix + ".res.2", Activation.Softplus);
            }
        }
    }

    private static void AddBlock(List<Layer> layers, string first, string second, Activation activation)
    {
        var inner = new Layer(first, LayerKind.Inner, layers[^1].Outputs, layers[^1].Outputs, layers[^1].Scale);
        layers.AddRange(inner with { Activation = activation }, inner with { Name = second, Skips = [layers.Count - 1] });
    }
}

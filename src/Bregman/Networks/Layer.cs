namespace Faint.Bregman.Networks;

internal enum LayerKind
{
    /// <summary>3×3 over cells of the image, whose edge pixels are repeated outwards.</summary>
    Head,

    /// <summary>3×3 with zeros past the edge.</summary>
    Inner,

    /// <summary>2×2 with stride 2.</summary>
    Down,

    /// <summary>The transpose of a 2×2 convolution with stride 2.</summary>
    Up,

    /// <summary>1×1.</summary>
    Tail,
}

/// <summary>One convolution of the network. Its output has the resolution of <paramref name="Scale"/>, where 0 is the finest.</summary>
internal sealed record Layer(string Name, LayerKind Kind, int Inputs, int Outputs, int Scale)
{
    /// <summary>The earlier layer whose output is added to this one's.</summary>
    public int? Skip { get; init; }

    /// <summary>Whether the result x becomes φ(x + bias) − φ(bias).</summary>
    public bool Activated { get; init; }

    public int Size => Kind switch { LayerKind.Tail => 1, LayerKind.Down or LayerKind.Up => 2, _ => 3 };

    public string WeightName => Name + ".weight";

    public string BiasName => Name + ".bias";

    /// <summary>In PyTorch's order, which puts the inputs first for a transposed convolution.</summary>
    public int[] WeightShape => Kind == LayerKind.Up ? [Inputs, Outputs, Size, Size] : [Outputs, Inputs, Size, Size];
}

namespace Faint.Bregman.Networks;

internal enum LayerKind
{
    /// <summary>3×3 over cells of the image, which has a border of one cell.</summary>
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

internal enum Activation
{
    None,

    /// <summary>φ(x + bias) − φ(bias), with the φ of <see cref="Architecture.ActivationKnee"/>.</summary>
    Hyperbola,

    /// <summary>log(1 + eˣ), with no bias.</summary>
    Softplus,
}

/// <summary>One convolution of the network. Its output has the resolution of <paramref name="Scale"/>, where 0 is the finest.</summary>
internal sealed record Layer(string Name, LayerKind Kind, int Inputs, int Outputs, int Scale)
{
    /// <summary>The earlier layers whose outputs are added to this one's.</summary>
    public int[] Skips { get; init; } = [];

    public Activation Activation { get; init; }

    public int Size => Kind switch { LayerKind.Tail => 1, LayerKind.Down or LayerKind.Up => 2, _ => 3 };

    public string WeightName => Name + ".weight";

    public string BiasName => Name + ".bias";

    /// <summary>In PyTorch's order, which puts the inputs first for a transposed convolution.</summary>
    public int[] WeightShape => Kind == LayerKind.Up ? [Inputs, Outputs, Size, Size] : [Outputs, Inputs, Size, Size];
}

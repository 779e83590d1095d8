using Faint.Bregman.Numerics;

namespace Faint.Bregman.Operators;

/// <summary>An operator whose scene is the data's own grid, with a margin.</summary>
internal interface IFrameOperator : ILinearOperator
{
    /// <summary>The PSF of the first channel, in the middle of the field.</summary>
    Kernel Psf { get; }

    /// <summary>The preconditioner, with a shift that may depend on the frequency.</summary>
    void Precondition(float[] scene, Transfer how);

    /// <summary>The part of a scene that lies under the data.</summary>
    float[] Crop(float[] scene);

    /// <summary>A scene made from an image of the data's shape, by repeating its edges over the margin.</summary>
    float[] Extend(float[] data);
}

namespace Faint.Bregman.Operators;

/// <summary>A linear map A with no negative entries, from a scene to the mean of what a detector records.</summary>
public interface ILinearOperator
{
    /// <summary>The shape of the unknown.</summary>
    Shape Scene { get; }

    /// <summary>The shape of the data.</summary>
    Shape Data { get; }

    /// <summary>Sets <paramref name="data"/> to A · <paramref name="scene"/>.</summary>
    void Apply(float[] scene, float[] data);

    /// <summary>Sets <paramref name="scene"/> to Aᵀ · <paramref name="data"/>.</summary>
    void Adjoint(float[] data, float[] scene);

    /// <summary>
    /// Multiplies a scene in place by a symmetric positive-definite approximation of (AᵀA + shift)⁻¹. It sets only how fast
    /// a solver converges, not where to; leaving the scene as it is, as the default does, is always correct.
    /// </summary>
    void Precondition(float[] scene, float shift)
    {
    }
}

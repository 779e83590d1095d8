using System.Numerics;
using System.Runtime.CompilerServices;
using Faint.Bregman.Operators;
using static Faint.Bregman.Numerics.Vectors;

namespace Faint.Bregman.Solvers;

/// <summary>Counts n ~ Poisson(A u + background), to be solved for a scene u ≥ 0 in expected counts.</summary>
/// <param name="Operator">A.</param>
/// <param name="Data">The counts and their background.</param>
/// <param name="Floor">The background under each pixel of the scene. It makes noise too, so the prior sees u + floor.</param>
/// <param name="Start">A first guess at u, above zero everywhere.</param>
public sealed record PoissonProblem(ILinearOperator Operator, PoissonTerm Data, float[] Floor, float[] Start)
{
    /// <summary>A pixel that starts at zero could never leave it.</summary>
    private const float LeastStart = 0.05f, LeastStartInNoise = 0.25f;

    /// <summary>Points whose light adds to A u. Only b-red-fast solves for them.</summary>
    internal IPointLayer? Points { get; init; }

    /// <summary>The data term under correlated noise. Only b-red-fast uses it; other solvers give every frequency the noise of the lowest.</summary>
    internal WhiteningTerm? Whitening { get; init; }

    /// <summary>
    /// How many photons a count of the scene is worth: more where the data are a mean over planes, and fewer where most light is haze.
    /// </summary>
    internal float Worth { get; init; } = 1;

    /// <summary>The PSF of a problem that was made from a frame's operator.</summary>
    internal Kernel Psf => ((IFrameOperator)Operator).Psf;

    /// <summary>The deblurring problem, started from the counts blurred once more, which also fills missing pixels.</summary>
    public static PoissonProblem Deblurring(Blur blur, PoissonTerm data) => Of(blur, data);

    internal static float LeastStartOn(float floor) => LeastStart + LeastStartInNoise * MathF.Sqrt(floor);

    /// <summary>Sets the light that a scene and the points give the data. Points that are in the scene are left drawn into it.</summary>
    internal void Shine(float[] scene, float[] points, float[] light)
    {
        if (Points is { IsInScene: true })
            Points.AddLight(points, scene);
        Operator.Apply(scene, light);
        if (Points is { IsInScene: false })
            Points.AddLight(points, light);
    }

    /// <summary>The mean counts under a solution.</summary>
    internal float[] Means(Solution solution)
    {
        var means = new float[Operator.Data.Length];
        Shine(Points is { IsInScene: true } ? [.. solution.Scene] : solution.Scene, solution.Points ?? new float[Points?.Length ?? 0], means);
        for (int i = 0; i < means.Length; i += Lanes)
            means.Put(i, Vector.Max(means.At(i), default) + Data.Background.At(i));
        return means;
    }

    /// <summary>A problem that was made from a frame's operator, for counts that hold this share of its light.</summary>
    internal PoissonProblem For(PoissonTerm other, float share) =>
        Of((IFrameOperator)Operator, other, Array.ConvertAll(Floor, level => level * share));

    /// <summary>
    /// The floor is the data's background, unless that holds light which is no part of the scene. The start is made with the data's weights,
    /// unless others are given.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static PoissonProblem Of(IFrameOperator blur, PoissonTerm data, float[]? floor = null, float[]? weights = null)
    {
        weights ??= data.Weights;
        float[] signal = new float[data.Counts.Length], start = new float[blur.Scene.Length], cover = new float[start.Length];
        for (int i = 0; i < signal.Length; i += Lanes)
            signal.Put(i, weights.At(i) * (data.Counts.At(i) - data.Background.At(i)));
        blur.Adjoint(signal, start);
        blur.Adjoint(weights, cover);
        for (int i = 0; i < start.Length; i += Lanes)
            start.Put(i, Vector.ConditionalSelect(Vector.GreaterThan(cover.At(i), All(0.02f)), start.At(i) / cover.At(i), All(float.NaN)));

        start = blur.Extend(Holes.Fill(blur.Data, blur.Crop(start)));
        floor ??= blur.Extend(data.Background);
        System.Numerics.Tensors.TensorPrimitives.Max(floor, PoissonTerm.LeastBackground, floor);
        for (int i = 0; i < start.Length; i += Lanes)
            start.Put(i, Vector.Max(start.At(i), All(LeastStart) + LeastStartInNoise * Vector.SquareRoot(floor.At(i))));
        return new PoissonProblem(blur, data, floor, start);
    }
}

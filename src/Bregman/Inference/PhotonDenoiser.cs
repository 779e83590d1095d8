using System.Runtime.CompilerServices;
using Faint.Bregman.Geometries;
using Faint.Bregman.Numerics;

namespace Faint.Bregman;

/// <summary>
/// The score denoiser for photon counts n: B(n + 1) in Shannon's geometry, with g(y) = G(2√y) for a model's potential G. The
/// added photon keeps empty pixels inside the geometry's domain. B lowers the mean by a part of a photon that depends on the
/// scene, so the local mean of its change is given back, which keeps the flux exactly.
/// </summary>
public sealed class PhotonDenoiser(IPotential potential)
{
    /// <summary>Whether pixels that lie further out than photon noise explains are left as they are.</summary>
    internal bool KeepsTails { get; init; }

    /// <summary>Estimates the mean of each count. A strength above 1 takes the noise's variance to be that many times larger.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Apply(Shape shape, float[] counts, float strength = 1)
    {
        float[] levels = Levels(shape, counts, strength, KeepsTails);
        var denoiser = new ScoreDenoiser(Geometry.Shannon, new OnRoots(potential, 1));
        float[] result = WholeCells.Denoise(potential as Network, shape, levels, denoiser.Apply);

        for (int i = 0; i < result.Length; i++)
            result[i] = strength * result[i] - counts[i];
        float[] bias = LocalMean.Of(shape, result);
        for (int i = 0; i < result.Length; i++)
            result[i] += counts[i] - bias[i];
        return result;
    }

    /// <summary>What B is applied to.</summary>
    internal static float[] Levels(Shape shape, float[] counts, float strength, bool keepsTails)
    {
        // Read noise makes some counts negative, and B would keep those as pits.
        float[] levels = Array.ConvertAll(counts, n => Math.Max(n / strength, 0) + 1);
        if (!keepsTails)
            Tails.Winsorise(shape, levels);
        return levels;
    }
}

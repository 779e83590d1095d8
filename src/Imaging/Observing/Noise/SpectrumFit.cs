using Faint.Imaging.Numerics;

namespace Faint.Imaging.Cameras;

/// <summary>
/// Explains the power in a frame's calm blocks as noise and a remnant of the scene, once with white noise and once with a
/// <see cref="NoiseSpectrum"/>. The remnant is a power law, and a share of what the busy blocks have more.
/// </summary>
internal sealed class SpectrumFit
{
    // The unknowns: the noise's power, the scene's two parts, and then the spectrum's own.
    private const int LogPower = 0, PowerLaw = 1, BusyShare = 2, WhiteUnknowns = 3, Rounds = 40;

    // No camera follows the model to better than this share.
    private const double ModelError = 0.03;

    // Noise is correlated if that lowers the chi-square by this much, and takes this share of the power from some frequency.
    private const double LeastEvidence = 50, LeastDrop = 0.3;

    // X for a Gaussian of one pixel, or for an enlargement by nearly three.
    private const double FastestFall = 4.5;

    // A fit whose chi-square is over this many times its terms has taken in a scene that it cannot describe.
    private const double PoorFit = 2.2;

    // For a Gaussian kernel, the steep term over the plain one.
    private const double GaussianSteepness = 0.9;
    private static readonly double[] Least = [-10, 0, 0, 0, 0, 0, 0, 0, 0], Most = [10, 100, 3, 12, 8, 12, 8, 8, 0.9];
    private readonly BlockSpectra measured;
    private readonly int[] used;
    private readonly double[] excess;
    private readonly double error;

    private SpectrumFit(BlockSpectra measured, int[] used)
    {
        (this.measured, this.used) = (measured, used);
        error = Math.Sqrt(2 / measured.Blocks + ModelError * ModelError);

        // A single coefficient's excess is mostly chance, so each takes the mean of its order.
        excess = [.. Enumerable.Range(0, CosineBlock.Length).Select(CosineBlock.Order).Select(order =>
            Math.Max(CosineBlock.Band(order, order).Average(i => measured.Busy[i] - measured.Calm[i]), 0))];
    }

    /// <summary>Null where white noise explains the frame.</summary>
    public static NoiseSpectrum? Of(BlockSpectra measured)
    {
        var fit = new SpectrumFit(measured, BlockSpectra.Used);
        double white = fit.Minimise([0, 0.1, 0.1]).ChiSquare;
        if (!(white > BlockSpectra.Used.Length + LeastEvidence))
            return null;
        var (best, chiSquare) = fit.Minimise([1, 0.1, 0.1, 1, 0.2, 1, 0.2, 0.2, 0.02]);
        NoiseSpectrum spectrum = Spectrum(best);

        // The more of the scene the blocks hold, the less a spectrum that fits them says of the noise.
        double scene = Math.Max(Math.Log(measured.Contrast), 0);
        bool isNeeded = white - chiSquare > LeastEvidence * (1 + 2 * scene) && white > 2 * chiSquare && spectrum.At(0.5, 0.5) < 1 - LeastDrop;
        bool showsScene = scene > 0.05 + 0.5 / Math.Sqrt(measured.Blocks);
        if (!isNeeded)
            return null;
        return (chiSquare > PoorFit * fit.used.Length ? UnderABusyScene(measured) : null)
            ?? (IsLikeAScene(spectrum, measured.Calm, showsScene) ? null : spectrum);
    }

    // Only the highest frequencies are free of such a scene. If the power still falls there, the rest is taken to be a Gaussian kernel's.
    private static NoiseSpectrum? UnderABusyScene(BlockSpectra measured)
    {
        if (Tilt(measured.Calm) > 0.65)
            return null;
        var fit = new SpectrumFit(measured, CosineBlock.Band(7));
        var (best, chiSquare) = fit.Minimise([1, 0, 0, 1.5, 1.5]);
        NoiseSpectrum spectrum = Spectrum(best);
        return chiSquare < PoorFit * fit.used.Length && Math.Max(spectrum.X, spectrum.Y) < FastestFall ? spectrum : null;
    }

    private static double Tilt(double[] power) => CosineBlock.Band(11).Average(i => power[i]) / CosineBlock.Band(9).Average(i => power[i]);

    // A bright, blurred texture falls faster than interpolation makes noise fall, and ends on a deep and level floor, which is its noise.
    private static bool IsLikeAScene(NoiseSpectrum spectrum, double[] power, bool showsScene)
    {
        double fall = Math.Max(spectrum.X, spectrum.Y);
        bool hasFloor = spectrum.PixelVariance < 0.35 && Tilt(power) > 0.85;
        return showsScene ? hasFloor || fall > FastestFall : hasFloor && fall > FastestFall / 2;
    }

    private static NoiseSpectrum Spectrum(double[] unknowns) => unknowns[WhiteUnknowns..] switch
    {
        [] => new NoiseSpectrum(0, 0, 0, 0, 0, 1),
        [var x, var y] => new NoiseSpectrum(x, GaussianSteepness * x, y, GaussianSteepness * y, 0, 0),
        var own => new NoiseSpectrum(own[0], own[1], own[2], own[3], own[4], own[5]),
    };

    private double[] Misfits(double[] unknowns)
    {
        double power = Math.Exp(unknowns[LogPower]);
        double[] shares = Spectrum(unknowns).InBlocks(), misfits = new double[used.Length + 1];
        for (int k = 0; k < used.Length; k++)
        {
            int i = used[k], u = i % CosineBlock.Side, v = i / CosineBlock.Side;
            double scene = unknowns[PowerLaw] * Math.Pow(9.0 / (u * u + v * v), 2) + unknowns[BusyShare] * excess[i];
            misfits[k] = Math.Log(Math.Max(measured.Calm[i], 1e-12) / (power * shares[i] + scene)) / error;
        }

        // Left free, the power law would take the place of noise in frames that show no scene at all.
        misfits[^1] = unknowns[PowerLaw] / (ModelError * measured.Calm[3] + excess[3]);
        return misfits;
    }

    // Levenberg and Marquardt's method, in which an unknown that presses against its bound is held there.
    private (double[] Unknowns, double ChiSquare) Minimise(double[] unknowns)
    {
        double[] misfits = Misfits(unknowns);
        double damping = 0.01, chiSquare = misfits.Sum(misfit => misfit * misfit), fall = double.MaxValue;
        for (int round = 0; round < Rounds && fall > 0.01; round++)
        {
            double[] step = Linearise(unknowns, misfits).Solve(damping);
            double[] next = [.. unknowns.Select((value, j) => Math.Clamp(value + step[j], Least[j], Most[j]))], after = Misfits(next);
            double reached = after.Sum(misfit => misfit * misfit);
            damping *= reached < chiSquare ? 0.3 : 8;
            if (!(reached < chiSquare))
                continue;
            fall = chiSquare - reached;
            (unknowns, misfits, chiSquare) = (next, after, reached);
        }

        return (unknowns, chiSquare);
    }

    private NormalEquations Linearise(double[] unknowns, double[] misfits)
    {
        const double Nudge = 1e-6;
        double[][] slopes = [.. unknowns.Select((value, j) =>
        {
            double[] moved = [.. unknowns];
            moved[j] += Nudge;
            double[] slope = [.. Misfits(moved).Select((after, k) => (after - misfits[k]) / Nudge)];
            double uphill = slope.Select((part, k) => part * misfits[k]).Sum();
            return (value <= Least[j] && uphill > 0) || (value >= Most[j] && uphill < 0) ? new double[slope.Length] : slope;
        })];
        var equations = new NormalEquations(unknowns.Length);
        for (int k = 0; k < misfits.Length; k++)
            equations.AddRow(Array.ConvertAll(slopes, slope => slope[k]), -misfits[k], 1);
        return equations;
    }
}

using System.Numerics.Tensors;
using Faint.Bregman.Operators;

namespace Faint.Imaging.Psfs;

/// <summary>
/// Finds how much light an objective loses towards the rim of its pupil, from a wide-field stack itself. That sets how fast the haze
/// spreads, and with the wrong rate no scene explains the haze. So the stack is restored in large bins under several, and the best fit wins.
/// </summary>
internal sealed class ApodisationFit
{
    // A bin's side, in wavelengths over the aperture, and the most and the fewest bins along an axis.
    private const double BinSize = 2.7;
    private const int MostBins = 28, FewestBins = 6;

    // A bin is twice as deep as a ray goes in crossing it. Few rays are steeper than this.
    private const double SteepestSlope = 2.4;

    private const double Step = 0.6, Most = 3.6;

    // The design's own value stands unless its misfit is this many times the best, once the noise is allowed for.
    private const double Decisive = 1.3;

    // Richardson-Lucy with momentum. The darkest bin may hold haze, so the background is taken to lie this many standard deviations under it.
    private const int Iterations = 100;
    private const float Momentum = 0.9f, LongestMove = 0.5f, Pedestal = 1;

    private readonly Instrument instrument;
    private readonly Dye dye;
    private readonly int deep;
    private readonly BinnedStack stack;
    private readonly Workers workers;
    private readonly Dictionary<int, double> misfits = [];

    private ApodisationFit(Instrument instrument, Dye dye, int deep, BinnedStack stack, Workers workers) =>
        (this.instrument, this.dye, this.deep, this.stack, this.workers) = (instrument, dye, deep, stack, workers);

    /// <summary>Zero where the stack does not tell.</summary>
    public static double Of(Frame frame, Instrument instrument, IReadOnlyList<Dye> dyes, Workers workers)
    {
        FrameInfo info = frame.Info;
        double size = BinSize * dyes.Min(dye => dye.Emission) / instrument.Lens.Aperture;
        int across = Math.Max((int)Math.Round(size / instrument.Pixel), 2);
        double depth = 2 * size / Math.Min(instrument.Lens.Slope, SteepestSlope) / Math.Abs(instrument.Spacing);
        int deep = Math.Max((int)Math.Min(depth, info.Slices / (2 * FewestBins)), 1);
        if (Math.Min(info.Width, info.Height) < FewestBins * across || info.Slices < 2 * FewestBins)
            return 0;
        var (channel, stack) = Enumerable.Range(0, info.Channels).Select(channel => BinnedStack.Of(frame, channel, across, deep)).Index()
            .MaxBy(item => item.Item.Contrast / (item.Item.Noise + double.Epsilon));
        Instrument coarse = instrument with { Pixel = across * instrument.Pixel / 2 };
        stack = stack.Busiest(MostBins);
        return stack.Contrast > 10 * stack.Noise ? new ApodisationFit(coarse, dyes[channel % dyes.Count], deep, stack, workers).Best() : 0;
    }

    // No objective passes more at its rim than an aplanatic one, which the scalar model leaves out.
    private double Best()
    {
        double least = instrument.Lens.Aplanatic;
        int best = 0;
        while ((best + 1) * Step <= Most && Misfit(best + 1) < Misfit(best))
            best++;
        if (best == 0 && least < 0)
            return IsDecisive(MisfitAt(least)) ? Math.Round(least, 2) : 0;
        if (best == 0 || !IsDecisive(Misfit(best)))
            return 0;
        if (!misfits.ContainsKey(best + 1))
            return Math.Round(best * Step, 2);
        double bend = Misfit(best - 1) - 2 * Misfit(best) + Misfit(best + 1);
        return Math.Round(Step * (best + (Misfit(best - 1) - Misfit(best + 1)) / (2 * bend)), 2);

        bool IsDecisive(double misfit) => Misfit(0) > Decisive * misfit + stack.Noise / 2;
    }

    private double Misfit(int steps) => misfits.TryGetValue(steps, out double known) ? known : misfits[steps] = MisfitAt(steps * Step);

    // The mean squared difference between the bins and their best model.
    private double MisfitAt(double apodisation)
    {
        var info = new FrameInfo(2 * stack.Shape.Width, 2 * stack.Shape.Height) { Slices = deep * stack.Shape.Channels };
        Kernel psf = (instrument with { Lens = instrument.Lens with { Apodisation = apodisation } }).Psfs([dye], info, workers)[0];
        var blur = new Blur([KernelBins.Of(psf, 2, deep)], stack.Shape, Boundary.Open, workers, (3, 3));
        float[] data = new float[stack.Shape.Length], model = new float[data.Length], ones = new float[data.Length];
        float spread = (float)Math.Sqrt(stack.Contrast);
        TensorPrimitives.Subtract(stack.Means, TensorPrimitives.Min(stack.Means) - Pedestal * spread, data);
        TensorPrimitives.Divide(data, spread, data);
        float[] scene = blur.Extend(data), cover = new float[scene.Length], ratio = new float[scene.Length], velocity = new float[scene.Length];
        Array.Fill(ones, 1);
        blur.Adjoint(ones, cover);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            blur.Apply(scene, model);
            TensorPrimitives.Divide(data, model, model);
            blur.Adjoint(model, ratio);
            for (int i = 0; i < scene.Length; i++)
                scene[i] *= 1 + (velocity[i] = Math.Clamp(Momentum * velocity[i] + ratio[i] / cover[i] - 1, -LongestMove, LongestMove));
        }

        blur.Apply(scene, model);
        return Math.Pow(TensorPrimitives.Distance<float>(data, model) * spread, 2) / data.Length;
    }
}

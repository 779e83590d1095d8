using Faint.Bregman.Numerics;
using Faint.Imaging.Cameras;
using Faint.Imaging.Numerics;

namespace Faint.Tests.Filters;

[TestClass]
public sealed class CorrelatedNoiseTests : CameraWorkspace
{
    private static readonly Frame Scene = Scenes.Cells(192, 160, 80).Load();

    [TestMethod]
    [DataRow(0.5)]
    [DataRow(0.8)]
    public void TheSpectrumAndTheCamerasOwnGainAreFoundAfterResampling(double sigma)
    {
        var noise = NoiseCurve.Measure(Resampled(Scenes.Draw(200, 200, (x, _) => 50 + x).Counted(gain: 2), sigma));
        double passed = GaussianFilter.Taps(sigma).Sum(tap => tap * tap);

        Assert.AreEqual(1, noise.Spectrum!.PixelVariance / (passed * passed), 0.15);
        Assert.AreEqual(1, CameraCheck.Ratio(noise, new NoiseModel(2, 0, 0)), 0.15);
    }

    [TestMethod]
    public void AScanLinesCorrelationIsAlongItAlone()
    {
        float[] white = Scenes.Draw(200, 200, (_, _) => 100).Counted().Pixels();
        NoiseSpectrum spectrum = NoiseCurve.Measure(Scenes.Draw(199, 200, (x, y) => white[y * 200 + x] + white[y * 200 + x + 1])).Spectrum!;

        Assert.IsLessThan(0.1, spectrum.At(0.5, 0));
        Assert.IsGreaterThan(0.85, spectrum.At(0, 0.5));
    }

    [TestMethod]
    [DataRow(30)]
    [DataRow(30_000)]
    public void ABlurredTextureUnderWhiteNoiseIsNotTakenForNoise(double peak)
    {
        Frame texture = Resampled(Frame.Of(new FrameInfo(160, 160), Scenes.Uniform(160 * 160, 3, 0, peak)), 1.5);

        Assert.IsNull(NoiseCurve.Measure(texture.Counted(gain: 0.7, read: 2)).Spectrum);
    }

    [TestMethod]
    public void AResampledFrameIsDenoisedBetterThanByAnyGaussianAndWarnsOfNothing()
    {
        Frame frame = Resampled(Scene.Counted()).Load();
        float[] truth = Resampled(Scene).Pixels(), result = Restore("denoise", frame);
        double smoothed = Enumerable.Range(2, 10).Min(quarters => Measures.Rms(truth, Resampled(frame, quarters / 4.0).Pixels()));

        Assert.IsLessThan(0.95 * smoothed, Measures.Rms(truth, result));
        Assert.AreEqual(1, Parameter("gain"), 0.3);
        Assert.AreEqual("", Warnings);
    }

    [TestMethod]
    public void AStarThatWasClippedAfterResamplingGetsNoRing()
    {
        Frame Clipped(Frame frame) => Changed(Resampled(frame), (_, _, value) => Math.Min(value, 60_000));
        Frame scene = Scenes.Draw(Side, Side, (x, y) => 100 + 1e7 * Scenes.Gaussian(x - 64, y - 64, 1));
        float[] result = Restore("denoise", Clipped(scene.Counted()));

        Assert.IsLessThan(4, Clipped(scene).Pixels().Zip(result, (truth, value) => Math.Abs(value - truth) / Math.Sqrt(truth)).Max());
    }

    [TestMethod]
    public void TheSkyOfAStackIsDeblurredWithNoBlotchesUnderAFallingObjective()
    {
        float[] result = Restore("deblur --psf gaussian:5", Resampled(Scenes.Star(30_000).Counted()), "--residual ~residual.fits");

        Assert.IsLessThan(1, Measures.Rms(result[..(40 * Side)], [.. Enumerable.Repeat(100f, 40 * Side)]));
        Assert.AreEqual(1, Read("residual.fits").Pixels().Average(value => value * value), 0.15);
        Assert.AreEqual("", Warnings);
        Measures.NeverRises(Report["objective"]!.AsArray().Select(value => (double)value!));
    }

    [TestMethod]
    public void TheWhitenedTermsGradientIsItsSlope()
    {
        var shape = new Shape(21, 17);
        float[] weights = Scenes.Uniform(shape.Length, 2, 0, 1), light = Scenes.Uniform(shape.Length, 3, 20, 60), slope = [.. light];
        var data = new PoissonTerm(Scenes.Uniform(shape.Length, 1, 20, 60), new float[shape.Length], weights);
        WhiteningTerm term = Imaging.Modelling.Whitening.Term(new NoiseSpectrum(2, 1, 1, 0, 0.5, 0), shape, data, Workers.One);

        Assert.IsGreaterThan(data.Evaluate([.. light], Workers.One), term.Evaluate(slope));
        Measures.CheckGradient(point => term.Evaluate([.. point]), light, slope, 0.1f);
    }

    [TestMethod]
    public void WhiteningKeepsTheSumAndIsUndone()
    {
        var shape = new Shape(37, 50);
        float[] image = Scenes.Uniform(shape.Length, 1, 0, 1), filtered = [.. image];
        var filter = new SpectralFilter(shape, (x, y) => 1 / Math.Sqrt(new NoiseSpectrum(2, 0, 1, 0, 0, 0.1).At(x, y)), Workers.One);

        filter.ApplyMirrored(filtered);
        Assert.IsGreaterThan(0.2, Measures.Rms(image, filtered));
        Assert.AreEqual(1, filtered.Total() / image.Total(), 1e-4);
        filter.InvertMirrored(filtered);
        Assert.IsLessThan(1e-3, Measures.Furthest(image, filtered));
    }
}

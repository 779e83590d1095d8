namespace Faint.Tests.Filters;

[TestClass]
public sealed class HeaderClaimTests : CameraWorkspace
{
    private const double Flux = 20_000, Sky = 200;
    private static readonly Frame Star = Scenes.Star(Flux, Sky).Counted(read: 5).Load();

    [TestMethod]
    [DataRow("denoise", 1 / 65535.0, "EGAIN=1", "EGAIN")]
    [DataRow(Deblur, 1 / 65535.0, "EGAIN=1", "EGAIN")]
    [DataRow("denoise", 16.0, "EGAIN=1", "EGAIN")]
    [DataRow("denoise", 1e-9, "GAIN=2 BUNIT=Jy", "GAIN")]
    [DataRow("denoise", 1 / 300.0, "BUNIT=electron", "BUNIT")]
    [DataRow(Deblur, 1.0, "EGAIN=1 RDNOISE=25", "RDNOISE")]
    public void ACardThatTheNoiseRefutesIsNamedAndPassedOver(string command, double unit, string cards, string refuted)
    {
        float[] result = Restore(command, WithCards(Changed(Star, (_, _, value) => unit * value), cards));

        Assert.Contains($"header {refuted}", Warnings);
        Assert.AreEqual(1, Figure("chi-square"), 0.1);
        Assert.AreEqual(1, Read("out.fits").Photometry(unit * Sky).Flux / (unit * Flux), 0.06);
        Assert.AreEqual(Sky, result[..(10 * Side)].Average() / unit, 1);
    }

    [TestMethod]
    [DataRow(1.0, "EGAIN=1 RDNOISE=5", 1, 5)]
    [DataRow(1 / 2500.0, "CCDGAIN=2.5 BUNIT=ELECTRONS/S EXPTIME=2500", 2500, 0)]
    [DataRow(1 / 16.0, "EGAIN=1 RDNOISE=1.25 NCOMBINE=16", 16, 5)]
    [DataRow(1.0, "EGAIN=1 RDNOISE=1.25 STACKCNT=16", 1, 5)]
    public void UnitsAndStackCountsGiveTheGainThatTheNoiseBearsOut(double unit, string cards, double gain, double read)
    {
        Restore("denoise", WithCards(Changed(Star, (_, _, value) => unit * value), cards));

        Assert.AreEqual("", Warnings);
        Assert.AreEqual(gain, Parameter("gain"));
        Assert.AreEqual(read, Parameter("read-noise"));
    }

    [TestMethod]
    [DataRow("--gain 0.1 --offset 0 --read-noise 0", "too smooth")]
    [DataRow("--gain 10 --offset 0 --read-noise 0", "too noisy")]
    [DataRow("--gain 1 --read-noise 30", "--read-noise")]
    [DataRow("--gain 1 --offset 220", "above the frame's darkest part")]
    public void AWrongFlagIsObeyedAndWarnedOf(string flags, string warning)
    {
        Restore("denoise", Star, flags);

        Assert.Contains(warning, Warnings);
        Assert.AreEqual(double.Parse(flags.Split(' ')[1], null), Parameter("gain"));
    }

    [TestMethod]
    [DataRow(-Sky, "")]
    [DataRow(3 - Sky, "")]
    [DataRow(0.0, "--gain 1 --read-noise 30")]
    public void AnEstimatedOffsetLiesUnderTheSky(double shift, string flags)
    {
        float[] result = Restore(Deblur, Changed(Star, (_, _, value) => value + shift), flags);

        Assert.IsLessThan(Sky + shift, Parameter("offset"));
        Assert.AreEqual(Sky + shift, result[..(10 * Side)].Average(), 1);
    }

    [TestMethod]
    public void ASavedCameraIsPassedOverOnceAnotherProgramHasRescaledTheFrame()
    {
        Frame scaled = Changed(Star, (_, _, value) => value / 65535);
        Restore("denoise", scaled.With(scaled.Info with { Noise = new NoiseModel(1, 0, 5) }));

        Assert.Contains("saved with the frame", Warnings);
        Assert.AreEqual(1, 65535 * Read("out.fits").Photometry(Sky / 65535).Flux / Flux, 0.06);
    }

    [TestMethod]
    [DataRow("WGT", -1.0, 1.0, "")]
    [DataRow("UNCERT", 1.0, 1.0, "is a variance and not an error")]
    [DataRow("VAR", 0.5, 1.0, "is an error and not a variance")]
    [DataRow("", -1.0, 1.0, "")]
    [DataRow("", -1.0, 1e5, "a weight on another scale")]
    [DataRow("WHT", -1.0, 1e5, "a weight on another scale")]
    public void AMapIsReadAsWhatTheNoiseShowsItToBe(string name, double power, double scale, string warning)
    {
        Frame map = Changed(Scenes.Star(Flux, Sky), (_, _, light) => scale * Math.Pow(light + 25, power));
        Write("map.fits", WithCards(map, name.Length > 0 ? $"EXTNAME={name}" : ""));
        Restore("denoise", Star, "--variance ~map.fits");

        Assert.AreEqual(1, Figure("chi-square"), 0.1);
        Assert.AreEqual(warning.Length > 0, Warnings.Length > 0, Warnings);
        Assert.Contains(warning, Warnings);
    }

    [TestMethod]
    [DataRow("")]
    [DataRow("--gain 1,0.033333 --offset 100,2000 --read-noise 0")]
    public void EachChannelHasItsOwnCamera(string flags)
    {
        Frame scene = Scenes.Cells(Side, Side, 60), first = scene.Counted(1, 1, 100), second = scene.Counted(2, 1 / 30.0, 2000);
        float[] result = Restore("denoise", Frame.Of(scene.Info with { Channels = 2 }, first.Pixels(), second.Pixels()), flags);

        Assert.AreEqual(1, Parameter("gain"), 0.1);
        Assert.AreEqual(1, 30 * Read("out.fits").Info.NoiseOf(1)!.Gain, 0.1);
        double error = Measures.Rms(scene.Pixels(), [.. result[..(Side * Side)].Select(value => value - 100)]);
        Assert.AreEqual(1, Measures.Rms(scene.Pixels(), [.. result[(Side * Side)..].Select(value => (value - 2000) / 30)]) / error, 0.15);
    }

    [TestMethod]
    public void AListOfAnotherLengthThanTheChannelsIsRefused()
    {
        Write("in.fits", Frame.Of(Star.Info with { Channels = 2 }, Star.Pixels(), Star.Pixels()));
        Outcome run = Run("denoise ~in.fits -o ~out.fits --offset 1,2,3");

        Assert.AreEqual(2, run.Code);
        Assert.Contains("--offset has 3 values and the frame 2 channels", run.Messages);
    }
}
